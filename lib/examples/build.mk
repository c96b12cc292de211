# SPDX-License-Identifier: MIT
#
# "make examples" builds them as $(B)/examples/NAME.

PACKAGES_CHECK += g++

EXAMPLES_C := $(wildcard lib/examples/*.c)
EXAMPLES := $(patsubst lib/%,$(B)/%,$(basename $(EXAMPLES_C) \
	$(wildcard lib/examples/*.cc)))

$(foreach file,$(EXAMPLES_C), \
	$(call program,$(file:lib/%.c=$(B)/%),$(file) $(LIBDRENDER)))

$(B)/examples/%: lib/examples/%.cc $(LIBDRENDER)
	$(call say,CXX,$<)
	@mkdir -p $(@D)
	$(Q)$(CXX) -std=c++17 -Wall -Wextra -pedantic $(WERROR) -Ilib/include \
		$(CPPFLAGS) $(CXXFLAGS) $(PROJECT_LDFLAGS) $(LDFLAGS) $(RPATH) -o $@ $^

.PHONY: examples
examples: $(EXAMPLES)
