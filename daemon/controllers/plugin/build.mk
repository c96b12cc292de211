# SPDX-License-Identifier: MIT

PLUGIN_LDFLAGS := -Wl,--dynamic-list=daemon/controllers/plugin/exports.list

DAEMON_LDFLAGS += $(PLUGIN_LDFLAGS)
$(B)/bin/drenderd: daemon/controllers/plugin/exports.list
