# SPDX-License-Identifier: MIT
#
# make lint and make format, on FILES (files or folders) or on the whole tree.
# A check that passes leaves a stamp in $(LINT), and is not run again until its
# file changes.

PACKAGES_LINT += clang-format clang-tidy device-tree-compiler dt-schema flake8 \
	mypy perl shellcheck sparse

LINT := build/lint
LINT_MAKE = $(SUBMAKE) -s -k -Otarget $(PARALLEL) B=$(LINT) \
	CC=selftests/lint/analyse say=

.PHONY: lint format lint-checks lint-layers lint-modules
lint:
	$(call install_packages,$(PACKAGES_BUILD) $(PACKAGES_CHECK) \
		$(PACKAGES_MODULES) $(PACKAGES_LINT))
	+$(Q)source=$$($(RIG) source) && $(LINT_MAKE) lint-checks \
		KERNEL_SOURCE=$$source \
		CPPFLAGS="-isystem $$source/tools/testing/selftests"
	@echo 'lint: no complaints'

format:
	$(call install_packages,clang-format)
	$(Q)$(if $(lint_c),clang-format -i $(lint_c))

ifneq ($(filter format lint-checks,$(MAKECMDGOALS)),)
lint_files := $(patsubst ./%,%,$(shell find $(or $(FILES:$(CURDIR)/%=%),.) \
	\( -path ./build -o -name .git -o -name seeds \) -prune -o -type f -print))
ifneq ($(.SHELLSTATUS),0)
$(error FILES names something that is not there)
endif
lint_scripts = $(shell awk 'FNR == 1 && /^\#!.*$(1)/ { print FILENAME } \
	{ nextfile }' $(lint_files) /dev/null)

lint_c := $(filter %.c %.h %.cc %.cpp,$(lint_files))
lint_kernel := $(filter $(addsuffix /%,$(MODULE_SOURCES)),$(filter %.c %.h,$(lint_c)))
lint_user := $(filter-out $(lint_kernel),$(lint_c))
lint_shell := $(sort $(filter %.sh %.bash,$(lint_files)) $(call lint_scripts,sh))
lint_python := $(sort $(filter %.py,$(lint_files)) $(call lint_scripts,python))
lint_typed := $(filter-out selftests/host/% selftests/guest/%,$(lint_python))
lint_bindings := $(if $(filter dts/%,$(lint_files)),$(wildcard dts/*.yaml))

lint-checks: lint-layers $(if $(lint_kernel),lint-modules) \
	$(call objects,$(filter %.c,$(lint_user))) \
	$(patsubst %,$(LINT)/%.c++,$(filter %.cc %.cpp,$(lint_c))) \
	$(lint_c:%=$(LINT)/%.format) \
	$(patsubst %,$(LINT)/%.checkpatch,$(filter %.c %.h,$(lint_c))) \
	$(lint_shell:%=$(LINT)/%.shellcheck) \
	$(if $(lint_python),lint-python) $(if $(lint_bindings),lint-bindings)

$(call objects,$(filter %.c,$(lint_user))): .clang-tidy selftests/lint/analyse

stamp = @mkdir -p $(@D) && touch $@

$(LINT)/%.format: % .clang-format
	clang-format --dry-run --Werror --ferror-limit=1 $<
	$(stamp)

$(LINT)/%.c++: % .clang-tidy
	clang-tidy --quiet --checks='-clang-analyzer-*' $< -- -std=c++17 -w \
		-fno-caret-diagnostics $(PROJECT_CPPFLAGS) \
		$(addprefix -I,$(wildcard lib/*/include))
	$(stamp)

# Outside the kernel its own helpers are not there to be preferred, and the
# layout is clang-format's business.
CHECKPATCH_USER_IGNORES := AVOID_EXTERNS BRACKET_SPACE CODE_INDENT COMPLEX_MACRO \
	CONST_STRUCT EMBEDDED_FILENAME EMBEDDED_FUNCTION_NAME ENOSYS LEADING_SPACE \
	LINE_CONTINUATIONS MACRO_WITH_FLOW_CONTROL MULTISTATEMENT_MACRO_USE_DO_WHILE \
	NAKED_SSCANF NEW_TYPEDEFS OPEN_BRACE POINTER_LOCATION \
	PREFER_DEFINED_ATTRIBUTE_MACRO PREFER_FALLTHROUGH SPACING SPLIT_STRING \
	SSCANF_TO_KSTRTO STRCPY STRLCPY STRNCPY SUSPECT_CODE_INDENT TABSTOP \
	TRAILING_STATEMENTS UNNECESSARY_ELSE USE_NEGATIVE_ERRNO VOLATILE

$(LINT)/%.checkpatch: % selftests/lint/build.mk
	$(KERNEL_SOURCE)/scripts/checkpatch.pl --no-tree --terse --no-summary \
		--show-types --file $< $(if $(filter driver/%,$<),--strict, \
		$(CHECKPATCH_USER_IGNORES:%=--ignore %))
	$(stamp)

$(LINT)/%.shellcheck: %
	shellcheck --format=gcc --external-sources --source-path=SCRIPTDIR $<
	$(stamp)

lint-layers:
	python3 -B selftests/lint/layers.py $(lint_c) $(lint_shell) $(lint_python) \
		$(filter Makefile %/Makefile Kbuild %.mk %.dts %.dtsi %.dtso,$(lint_files)) \
		$(lint_bindings)

.PHONY: lint-python lint-bindings
lint-python:
	flake8 $(lint_python)
	$(if $(lint_typed),mypy --strict --scripts-are-modules --no-error-summary \
		--explicit-package-bases --cache-dir=$(LINT)/mypy $(lint_typed))

# The tools report faults without always failing.
lint-bindings: $(patsubst %,$(LINT)/%.dtb,$(wildcard dts/*.dtso))
	! dt-doc-validate --url-path dts $(lint_bindings) 2>&1 | grep .
	! dt-validate --schema dts --limit drender, $^ 2>&1 | grep .

# dt-validate does not look inside an overlay, so that becomes a plain node
# on a board with nothing but an interrupt controller.
$(LINT)/%.dtb: % selftests/lint/board.dtsi
	@mkdir -p $(@D)
	dtc -q -I dts -O dts -o $@.dts $<
	sed '/^.plugin.;/d; s/__overlay__/overlay/' $@.dts | \
		cat - selftests/lint/board.dtsi | dtc -q -O dtb -o $@

# A tree of its own, so that W=1 does not make "make vm" compile all over again.
LINT_MODULES := $(LINT)/modules
lint_kernel_c := $(filter %.c,$(lint_kernel))

lint-modules: $(lint_kernel_c:%=$(LINT)/%.module)

$(LINT)/%.module: % $(filter %.h,$(lint_kernel)) .clang-tidy | lint-kbuild
	selftests/lint/analyse-module $$($(RIG) headers) $(LINT_MODULES) $<
	$(stamp)

.PHONY: lint-kbuild
lint-kbuild:
	selftests/lint/kbuild $$($(RIG) headers) $(LINT_MODULES) \
		'$(MODULE_SOURCES)' $(KBUILD_ARGS)
endif
