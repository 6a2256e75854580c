# The README lists the targets. Everything made goes under $(BUILD).
BUILD ?= build
CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
FUZZ_SECONDS ?= 60
VERSION := $(shell sed -n 's/.*BUSYHOUR_VERSION "\(.*\)"/\1/p' common/base/tool.h)

# -ffp-contract=off keeps results the same on processors with and without fused multiply-add.
REQUIRED_CPPFLAGS = -Icommon -D_XOPEN_SOURCE=700 -D_DARWIN_C_SOURCE -D_FILE_OFFSET_BITS=64
REQUIRED_CFLAGS = -std=c17 -pthread -ffp-contract=off -fno-math-errno
WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
COMPILE = $(CC) $(REQUIRED_CPPFLAGS) $(CPPFLAGS) $(REQUIRED_CFLAGS) $(WARNINGS) $(CFLAGS)
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS)
LIBRARIES = -lglpk -lcsv -lutf8proc -lz -lm
# These read foreign formats, so only tm-import links them. iconv is part of the C library on Linux alone.
IMPORT_LIBRARIES = -lexpat -lzip -ljansson
LIBRARIES += $(if $(filter Darwin OpenBSD,$(shell uname -s)),-liconv)

LIBRARY = $(BUILD)/libbusyhour.a
SHELL_LIBRARY := $(sort $(wildcard common/shell/*.sh))
LIBRARY_SOURCES := $(sort $(wildcard common/*/*.c))
TOOLS := $(patsubst tools/%.c,$(BUILD)/bin/%,$(sort $(wildcard tools/*.c)))
PIPELINES := $(patsubst pipelines/%,$(BUILD)/bin/%,$(sort $(wildcard pipelines/*)))
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(sort $(wildcard tests/unit/test_*.c)))
UNIT_SUPPORT := $(filter-out tests/unit/test_%,$(sort $(wildcard tests/unit/*.c)))
C_SOURCES := $(sort $(wildcard common/*/*.c tools/*.c tests/*/*.c))
C_FILES := $(C_SOURCES) $(sort $(wildcard common/*/*.h tests/*/*.h))
SCRIPTS := $(sort $(wildcard .ci/* .packaging/* pipelines/* $(SHELL_LIBRARY) tests/*.sh tests/*/*.sh tests/*/*.bash tests/*/*.bats))
MANUAL := $(sort $(wildcard man/*.[1-9]))
PROGRAMS := $(TOOLS) $(PIPELINES)

# Named as a goal, setup comes before all else, even with -j.
FIRST := $(filter setup,$(MAKECMDGOALS))

.PHONY: all setup demo check sanitize lint lint-layers lint-format lint-scripts lint-manual format fuzz bench \
	install uninstall dist deb clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAMS)

setup:
	@.packaging/setup

$(BUILD)/obj/%.o: %.c | $(FIRST)
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

$(LIBRARY): $(LIBRARY_SOURCES:%.c=$(BUILD)/obj/%.o)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/bin/tm-import $(UNIT_TESTS): LIBRARIES += $(IMPORT_LIBRARIES)

$(TOOLS): $(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(LIBRARY)
	@mkdir -p $(@D)
	@echo "  LINK $@"
	@$(LINK) -o $@ $^ $(LIBRARIES) $(LDLIBS)

$(PIPELINES): $(BUILD)/bin/%: pipelines/% $(SHELL_LIBRARY)
	@mkdir -p $(@D)
	@echo "  COPY $@"
	@sed $(foreach part,$(SHELL_LIBRARY),-e '\|^\. $(part)$$|{' -e 'r $(part)' -e d -e '}') $< > $@
	@chmod 755 $@

$(UNIT_TESTS): $(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(UNIT_SUPPORT:%.c=$(BUILD)/obj/%.o) $(LIBRARY)
	@mkdir -p $(@D)
	@echo "  LINK $@"
	@$(LINK) -o $@ $^ -lcmocka $(LIBRARIES) $(LDLIBS)

demo: export PATH := $(abspath $(BUILD))/bin:$(PATH)
demo: all
	tm-import --network samples/backbone.txt --unit Mbit/s samples/week.csv > $(BUILD)/week.tms
	tm-filter-dom --routing dynamic $(BUILD)/week.tms | \
		nd-branchcut --routing dynamic --time-limit 5 > $(BUILD)/demo.tms
	nd-check --traffic $(BUILD)/week.tms $(BUILD)/demo.tms > $(BUILD)/demo.txt
	nd-report $(BUILD)/demo.tms > $(BUILD)/demo.html
	@echo
	@tm-info --quiet $(BUILD)/demo.tms | sed -n '/^plan/,$$p'
	@echo
	@echo "The same week on a network in service, under IGP routing, as each link fails in turn:"
	tm-import --quiet --network samples/today.csv $(BUILD)/week.tms > $(BUILD)/today.tms
	route-igp --restore links $(BUILD)/today.tms > /dev/null
	route-igp --restore links --metrics optimize --changes 1 --symmetric $(BUILD)/today.tms > $(BUILD)/demo-igp.tms
	nd-check --table failures $(BUILD)/demo-igp.tms > $(BUILD)/demo-igp.txt
	nd-report $(BUILD)/demo-igp.tms > $(BUILD)/demo-igp.html
	@echo
	@tm-info --quiet $(BUILD)/demo-igp.tms | sed -n '/^plan/,$$p'
	@echo
	@echo "Open $(BUILD)/demo.html and $(BUILD)/demo-igp.html for the reports. The loads are in the .txt files beside them."

check: all $(UNIT_TESTS)
	tests/run.sh $(BUILD)

SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all
sanitize: | $(FIRST)
	BUSYHOUR_SANITIZED=1 $(MAKE) BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g1 $(SANITIZERS)' check

# At its own limit of 225000 steps a function, the analyser takes longer than all the tests together.
TIDY_FLAGS = $(REQUIRED_CPPFLAGS) -std=c17 -Xclang -analyzer-config -Xclang max-nodes=30000
$(BUILD)/tidy/%.ok: %.c .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(TIDY_FLAGS) 2>$@.log || { cat $@.log; exit 1; }
	@touch $@

lint: lint-layers lint-scripts lint-format lint-manual $(C_SOURCES:%.c=$(BUILD)/tidy/%.ok)

lint-layers:
	@.ci/layers

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-scripts:
	@shellcheck -x $(SCRIPTS)

lint-manual:
	@mandoc -Tlint -Wwarning $(MANUAL)

format:
	@clang-format -i $(C_FILES)

fuzz:
	tests/fuzz/run.sh $(BUILD) $(FUZZ_SECONDS)

bench: all
	tests/bench/run.sh $(BUILD) $(BENCH)

$(BUILD)/completion.bash: .packaging/completion $(PROGRAMS)
	@.packaging/completion $(PROGRAMS) > $@

# Used inside double quotes, so that a folder's name may hold spaces.
ROOT = $(DESTDIR)$(PREFIX)
COMPLETIONS = $(ROOT)/share/bash-completion/completions

install: all $(BUILD)/completion.bash
	install -d "$(ROOT)/bin" "$(ROOT)/share/busyhour/samples" "$(ROOT)/share/doc/busyhour" "$(COMPLETIONS)"
	install -m 755 $(PROGRAMS) "$(ROOT)/bin"
	install -m 644 samples/* "$(ROOT)/share/busyhour/samples"
	$(if $(wildcard README.md),install -m 644 README.md "$(ROOT)/share/doc/busyhour")
	install -m 644 $(BUILD)/completion.bash "$(COMPLETIONS)/busyhour"
	@for name in $(notdir $(PROGRAMS)); do ln -sf busyhour "$(COMPLETIONS)/$$name" || exit; done
	@for page in $(MANUAL); do \
		install -d "$(ROOT)/share/man/man$${page##*.}" && \
		install -m 644 $$page "$(ROOT)/share/man/man$${page##*.}" || exit; \
	done

uninstall:
	@for name in $(notdir $(PROGRAMS)); do rm -f "$(ROOT)/bin/$$name" "$(COMPLETIONS)/$$name" || exit; done
	@for page in $(notdir $(MANUAL)); do rm -f "$(ROOT)/share/man/man$${page##*.}/$$page" || exit; done
	rm -rf "$(COMPLETIONS)/busyhour" "$(ROOT)/share/busyhour" "$(ROOT)/share/doc/busyhour"

DISTRIBUTED = Makefile README.md tools common pipelines tests samples man \
	.ci .packaging .clang-format .clang-tidy .gitignore

dist:
	@mkdir -p $(BUILD)
	tar -c -z -f $(BUILD)/busyhour-$(VERSION).tar.gz --sort=name --owner=0 --group=0 --numeric-owner \
		--transform 's,^,busyhour-$(VERSION)/,S' $(wildcard $(DISTRIBUTED))

deb: all $(BUILD)/completion.bash
	rm -rf $(BUILD)/deb
	@umask 022 && $(MAKE) --silent install PREFIX=/usr DESTDIR=$(BUILD)/deb
	.packaging/deb $(BUILD)/deb $(VERSION) $(BUILD)

clean:
	rm -rf $(BUILD)

-include $(C_SOURCES:%.c=$(BUILD)/obj/%.d)
