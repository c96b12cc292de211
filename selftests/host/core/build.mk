# SPDX-License-Identifier: MIT

CORE_TESTS := $(filter-out %/client.c,$(wildcard selftests/host/core/*.c))
$(foreach test,$(CORE_TESTS),$(call host_test,core-$(basename $(notdir $(test))), \
	$(test) selftests/host/core/client.c protocol/message.c $(HARNESS) $(LIBDRENDER)))

# ThreadSanitizer makes it ten times as slow.
TIMEOUT_core-churn := 900
