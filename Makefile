# The README lists the targets. Everything made goes under $(BUILD).
BUILD ?= build
CFLAGS ?= -O2 -g

# -ffp-contract=off keeps results the same on processors with and without fused multiply-add.
REQUIRED_CPPFLAGS = -Icommon -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64
REQUIRED_CFLAGS = -std=c17 -pthread -ffp-contract=off -fno-math-errno
WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
COMPILE = $(CC) $(REQUIRED_CPPFLAGS) $(CPPFLAGS) $(REQUIRED_CFLAGS) $(WARNINGS) $(CFLAGS)
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS)
LIBRARIES = -lglpk -lcsv -lz -lm

LIBRARY = $(BUILD)/libbusyhour.a
LIBRARY_SOURCES := $(sort $(wildcard common/*/*.c))
TOOLS := $(patsubst tools/%.c,$(BUILD)/bin/%,$(sort $(wildcard tools/*.c)))
PIPELINES := $(patsubst pipelines/%,$(BUILD)/bin/%,$(sort $(wildcard pipelines/*)))
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(sort $(wildcard tests/unit/test_*.c)))
UNIT_SUPPORT := $(filter-out tests/unit/test_%,$(sort $(wildcard tests/unit/*.c)))
C_SOURCES := $(sort $(wildcard common/*/*.c tools/*.c tests/*/*.c))
C_FILES := $(C_SOURCES) $(sort $(wildcard common/*/*.h tests/*/*.h))
SCRIPTS := $(sort $(wildcard .ci/run pipelines/* tests/*.sh tests/*/*.sh tests/*/*.bash tests/*/*.bats))
MANUAL := $(sort $(wildcard man/*.[1-9]))

.PHONY: all check sanitize lint format bench clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(TOOLS) $(PIPELINES)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

$(LIBRARY): $(LIBRARY_SOURCES:%.c=$(BUILD)/obj/%.o)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/bin/tm-import $(UNIT_TESTS): LIBRARIES += -lexpat

$(TOOLS): $(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(LIBRARY)
	@mkdir -p $(@D)
	@echo "  LINK $@"
	@$(LINK) -o $@ $^ $(LIBRARIES) $(LDLIBS)

$(PIPELINES): $(BUILD)/bin/%: pipelines/%
	@mkdir -p $(@D)
	cp $< $@

$(UNIT_TESTS): $(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(UNIT_SUPPORT:%.c=$(BUILD)/obj/%.o) $(LIBRARY)
	@mkdir -p $(@D)
	@echo "  LINK $@"
	@$(LINK) -o $@ $^ -lcmocka $(LIBRARIES) $(LDLIBS)

check: all $(UNIT_TESTS)
	tests/run.sh $(BUILD)

SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all
sanitize:
	BUSYHOUR_SANITIZED=1 $(MAKE) BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g $(SANITIZERS)' check

$(BUILD)/tidy/%.ok: %.c .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(REQUIRED_CPPFLAGS) -std=c17 2>$@.log || { cat $@.log; exit 1; }
	@touch $@

lint: $(C_SOURCES:%.c=$(BUILD)/tidy/%.ok)
	@clang-format --dry-run --Werror $(C_FILES)
	shellcheck -x $(SCRIPTS)
	mandoc -Tlint -Wwarning $(MANUAL)

format:
	@clang-format -i $(C_FILES)

bench: all
	tests/bench/run.sh $(BUILD) $(BENCH)

clean:
	rm -rf $(BUILD)

-include $(C_SOURCES:%.c=$(BUILD)/obj/%.d)
