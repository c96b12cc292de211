# SPDX-License-Identifier: MIT

GUEST_FILES_codec += $(call guest_corpus,hda)
GUEST_HDA_codec := none
# QEMU's arm64 board cannot suspend.
GUEST_PLATFORMS_codec := 6.1 6.12 debug
# For the debug kernel, which is ten times slower.
TIMEOUT_codec := 5400

# make codec-report DUMP=FILE
REPORT := build/codec-report

.PHONY: codec-report
codec-report:
	$(if $(wildcard $(DUMP)),,$(error DUMP must name a file, such as a copy of /proc/asound/card0/codec\#0))
	$(call install_packages,graphviz)
	$(Q)rm -rf $(REPORT) && mkdir -p $(REPORT) && cat '$(DUMP)' >$(REPORT)/dump.txt
	+$(Q)$(SUBMAKE) vm SUITE=codec OUT=$(REPORT) FILES=$(REPORT)/dump.txt \
		RUN='/opt/kselftest/codec/report dump.txt graph.dot >report.txt && rig save graph.dot report.txt || { cat report.txt; false; }'
	$(Q)dot -Tsvg -o $(REPORT)/graph.svg $(REPORT)/graph.dot
	@cat $(REPORT)/report.txt
	@echo 'The picture is $(REPORT)/graph.svg'
