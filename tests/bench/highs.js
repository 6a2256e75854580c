// highs.js MODULE MODEL.lp SECONDS: solves with the WebAssembly build of HiGHS, and prints its log.
const [library, model, seconds] = process.argv.slice(2);
require(library)({ print: console.log }).then((highs) => {
    highs.solve(require("fs").readFileSync(model, "utf8"), {
        time_limit: Number(seconds),
        mip_rel_gap: 1e-7,
        output_flag: true,
        log_to_console: true,
    });
});
