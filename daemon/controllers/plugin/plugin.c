// SPDX-License-Identifier: MIT
/* A plug-in as a controller.  Each run_ function is on the plug-in's thread. */
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/controllers/plugin/plugin.h"
#include "daemon/server/log.h"

static struct plugin *to_plugin(struct controller *controller)
{
	return container_of(controller, struct plugin, controller);
}

static int run_close(struct plugin *plugin)
{
	plugin->ops->close(plugin, plugin->call.direction);
	plugin_pcm_release(&plugin->pcms[plugin->call.direction]);
	return 0;
}

static int run_open(struct plugin *plugin)
{
	enum direction direction = plugin->call.direction;
	int err;

	if (plugin->pcms[direction].ring)
		return failed(-EBUSY, "the driver is open already");
	plugin->pcms[direction].plugin = plugin;
	err = plugin->ops->open(plugin, direction, &plugin->call.wanted);
	if (err)
		run_close(plugin);
	return err;
}

static int open_pcm(struct controller *controller, enum direction direction,
		    const struct drender_format *wanted, struct pcm **pcm)
{
	struct plugin *plugin = to_plugin(controller);

	if (!plugin->abandoned) {
		plugin->call.direction = direction;
		plugin->call.wanted = *wanted;
	}
	*pcm = &plugin->pcms[direction].pcm;
	return plugin_call(plugin, "open", run_open);
}

void plugin_close(struct plugin_pcm *pcm)
{
	struct plugin *plugin = pcm->plugin;

	if (plugin->abandoned)
		return;
	plugin->call.direction = pcm - plugin->pcms;
	if (plugin_call(plugin, "close", run_close))
		log_line("%s: %s", plugin->controller.id, drender_last_error());
}

static int get_rates(struct controller *controller, uint32_t *rates,
		     size_t capacity)
{
	struct plugin *plugin = to_plugin(controller);

	for (size_t i = 0; i < capacity && i < plugin->rate_count; i++)
		rates[i] = plugin->rates[i];
	return (int)plugin->rate_count;
}

static int run_detach(struct plugin *plugin)
{
	if (plugin->object && plugin->ops->detach)
		plugin->ops->detach(plugin);
	plugin->quitting = true;
	return 0;
}

static void destroy(struct controller *controller)
{
	struct plugin *plugin = to_plugin(controller);

	if (plugin->abandoned)
		return;
	if (plugin_call(plugin, "detach", run_detach)) {
		log_line("%s: %s", controller->id, drender_last_error());
		return;
	}
	pthread_join(plugin->thread, NULL);
	free(plugin);
}

#define COMMON_OPS                                       \
	.open = open_pcm, .mixer_get = plugin_mixer_get, \
	.mixer_set = plugin_mixer_set, .destroy = destroy

static const struct controller_ops any_rate_ops = { COMMON_OPS };
static const struct controller_ops listed_rate_ops = { COMMON_OPS,
						       .get_rates = get_rates };

static int run_attach(struct plugin *plugin)
{
	plugin->object = dlopen(plugin->path, RTLD_NOW | RTLD_LOCAL);
	if (!plugin->object)
		return failed(-ENOENT, "cannot load the driver: %s", dlerror());
	return plugin->ops->attach(plugin, plugin->options);
}

static int parse_argument(struct plugin *plugin, const char *argument)
{
	const char *suffix = strstr(basename(argument), ".so,");
	size_t length = suffix ? (size_t)(suffix - argument) + strlen(".so") :
				 strlen(argument);

	if (!length)
		return failed(-EINVAL, "name the driver: %s:FILE.so",
			      plugin->ops->kind);
	/* Without a slash, dlopen() would search the system's libraries. */
	if (snprintf(plugin->path, sizeof(plugin->path), "%s%.*s",
		     strchr(argument, '/') ? "" : "./", (int)length,
		     argument) >= (int)sizeof(plugin->path) ||
	    !strscpy(plugin->options, suffix ? argument + length + 1 : "",
		     sizeof(plugin->options)))
		return failed(-ENAMETOOLONG,
			      "the driver's path or options are too long");
	return 0;
}

int plugin_new(const struct plugin_ops *ops, const char *argument,
	       struct controller **controller)
{
	struct plugin *plugin = calloc(1, ops->size);
	int err;

	if (!plugin)
		return failed(-ENOMEM, "out of memory");
	plugin->ops = ops;
	err = parse_argument(plugin, argument ? argument : "");
	if (!err) {
		controller_init(&plugin->controller, &any_rate_ops, ops->kind,
				basename(plugin->path));
		err = plugin_thread_start(plugin);
	}
	if (err) {
		free(plugin);
		return err;
	}

	err = plugin_call(plugin, "load", run_attach);
	if (err) {
		destroy(&plugin->controller);
		return err;
	}
	if (plugin->rate_count)
		plugin->controller.ops = &listed_rate_ops;
	*controller = &plugin->controller;
	return 0;
}
