// SPDX-License-Identifier: GPL-2.0-only
/*
 * The codec as a device: verbs, probing and power.
 *
 * The first verb to fail is remembered, and those after it fail at once.  So a
 * dead codec costs one timeout rather than hundreds, and a run of verbs needs
 * checking only at its end.  Waking the codec gives it another chance.
 */

#include <linux/module.h>
#include <linux/pm_runtime.h>
#include <linux/slab.h>
#include <sound/hda_regmap.h>

#include "codec.h"
#include "compat.h"

#define AUTOSUSPEND_DELAY_MS 1000

static int drender_exec_verb(struct hdac_device *core, unsigned int command,
			     unsigned int flags, unsigned int *response)
{
	struct drender_codec *codec = to_drender_codec(core);
	struct hdac_bus *bus = core->bus;

	if (codec->error)
		return codec->error;

	mutex_lock(&bus->cmd_mutex);
	codec->error = snd_hdac_bus_exec_verb_unlocked(bus, core->addr, command,
						       response);
	if (codec->error) {
		/* Stop waiting for it, or no later answer would be the last. */
		spin_lock_irq(&bus->reg_lock);
		bus->rirb.cmds[core->addr] = 0;
		spin_unlock_irq(&bus->reg_lock);
		dev_err_ratelimited(&core->dev, "no answer to verb %#010x\n",
				    command);
	}
	mutex_unlock(&bus->cmd_mutex);

	return codec->error;
}

/* Returns 0 once the codec has failed. */
u32 drender_read(struct drender_node *node, unsigned int verb,
		 unsigned int payload)
{
	unsigned int value;

	if (snd_hdac_read(&node->codec->core, node->nid, verb, payload, &value))
		return 0;
	return value;
}

void drender_write(struct drender_node *node, unsigned int verb,
		   unsigned int payload)
{
	snd_hdac_codec_write(&node->codec->core, node->nid, 0, verb, payload);
}

u32 drender_parameter(struct drender_node *node, unsigned int id)
{
	return drender_read(node, AC_VERB_PARAMETERS, id);
}

static void wake(struct drender_codec *codec)
{
	struct hdac_device *core = &codec->core;

	codec->error = 0;
	codec->awake = true;
	drender_write(&codec->nodes[core->afg], AC_VERB_SET_POWER_STATE,
		      AC_PWRST_D0);
	if (!codec->error)
		snd_hdac_sync_power_state(core, core->afg, AC_PWRST_D0);
	drender_state_restore(codec);
}

/**
 * drender_codec_begin_io - wake a codec and take its io_lock
 * @codec: the codec
 *
 * Return: 0, after which drender_codec_end_io() is due, or an error code.
 */
int drender_codec_begin_io(struct drender_codec *codec)
{
	int err = pm_runtime_resume_and_get(&codec->core.dev);

	if (err)
		return err;

	mutex_lock(&codec->io_lock);
	if (codec->error)
		wake(codec);
	return 0;
}

/* Returns the error of the first verb that failed, or 0. */
int drender_codec_end_io(struct drender_codec *codec)
{
	int err = codec->error;

	mutex_unlock(&codec->io_lock);
	pm_runtime_mark_last_busy(&codec->core.dev);
	pm_runtime_put_autosuspend(&codec->core.dev);
	return err;
}

static int drender_codec_suspend(struct device *dev)
{
	struct drender_codec *codec = to_drender_codec(dev_to_hdac_dev(dev));
	struct hdac_device *core = &codec->core;

	mutex_lock(&codec->io_lock);
	/* Only extended power states promise to notice a plug in D3. */
	if (!codec->has_jacks || (core->power_caps & AC_PWRST_EPSS))
		drender_write(&codec->nodes[core->afg], AC_VERB_SET_POWER_STATE,
			      AC_PWRST_D3);
	codec->awake = false;
	mutex_unlock(&codec->io_lock);
	return 0;
}

/* An error here would be final, so it is left for the caller's next verb. */
static int drender_codec_resume(struct device *dev)
{
	struct drender_codec *codec = to_drender_codec(dev_to_hdac_dev(dev));

	mutex_lock(&codec->io_lock);
	wake(codec);
	mutex_unlock(&codec->io_lock);
	pm_runtime_mark_last_busy(dev);
	return 0;
}

/* Plugs may have moved while the machine slept. */
static void drender_codec_complete(struct device *dev)
{
	drender_jacks_changed(to_drender_codec(dev_to_hdac_dev(dev)));
}

static const struct dev_pm_ops drender_codec_pm = {
	.complete = pm_sleep_ptr(drender_codec_complete),
	.runtime_suspend = drender_codec_suspend,
	.runtime_resume = drender_codec_resume,
	SYSTEM_SLEEP_PM_OPS(pm_runtime_force_suspend, pm_runtime_force_resume)
};

static int drender_component_probe(struct snd_soc_component *component)
{
	return drender_dapm_create(snd_soc_component_get_drvdata(component));
}

static const struct snd_soc_component_driver drender_codec_component = {
	.name = "drender-codec",
	.probe = drender_component_probe,
	.use_pmdown_time = 1,
	.use_dai_pcm_id = 1,
	.module_get_upon_open = 1,
};

static int set_up(struct drender_codec *codec)
{
	struct device *dev = &codec->core.dev;
	int err;

	err = drender_graph_read(codec);
	if (err)
		return err;

	err = drender_board_override_pins(codec);
	if (err)
		return err;

	err = drender_ports_find(codec);
	if (err)
		return err;

	err = drender_plan(codec);
	if (err)
		return err;

	err = drender_pcms_create(codec);
	if (err)
		return err;

	drender_mixer_init(codec);
	drender_jacks_init(codec);

	mutex_lock(&codec->io_lock);
	wake(codec);
	mutex_unlock(&codec->io_lock);
	if (codec->error)
		return codec->error;

	dev_set_drvdata(dev, codec);
	err = devm_snd_soc_register_component(dev, &drender_codec_component,
					      codec->dais, codec->num_pcms);
	if (err)
		return err;

	codec->component = snd_soc_lookup_component(dev, NULL);
	return 0;
}

static int drender_codec_probe(struct device *dev)
{
	struct drender_codec *codec = to_drender_codec(dev_to_hdac_dev(dev));
	int err;

	err = snd_hdac_regmap_init(&codec->core) ?: set_up(codec);
	codec->probe_error = err;
	if (err) {
		snd_hdac_regmap_exit(&codec->core);
		return err;
	}

	if (!codec->num_pcms)
		dev_info(dev, "no connected pin has a path to a converter\n");

	/* Unsolicited responses need the link. */
	if (codec->has_jacks)
		pm_runtime_get_noresume(dev->parent);

	pm_runtime_set_autosuspend_delay(dev, AUTOSUSPEND_DELAY_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_mark_last_busy(dev);
	pm_runtime_enable(dev);
	pm_runtime_put_autosuspend(dev);
	return 0;
}

static int drender_codec_remove(struct device *dev)
{
	struct drender_codec *codec = to_drender_codec(dev_to_hdac_dev(dev));

	pm_runtime_get_noresume(dev);
	pm_runtime_disable(dev);
	pm_runtime_dont_use_autosuspend(dev);
	if (codec->awake)
		drender_codec_suspend(dev);
	if (codec->has_jacks)
		pm_runtime_put_noidle(dev->parent);

	snd_hdac_regmap_exit(&codec->core);
	return 0;
}

/* Takes the codecs of this driver's links, and no others. */
static int drender_codec_match(struct hdac_device *core,
			       DRENDER_MATCH_DRIVER *driver)
{
	return core->exec_verb == drender_exec_verb;
}

static void drender_codec_event(struct hdac_device *core, unsigned int event)
{
	drender_jacks_changed(to_drender_codec(core));
}

struct hdac_driver drender_codec_driver = {
	.driver = {
		.name = "snd-drender-codec",
		.owner = THIS_MODULE,
		.bus = &snd_hda_bus_type,
		.probe = drender_codec_probe,
		.remove = drender_codec_remove,
		.pm = pm_ptr(&drender_codec_pm),
		/* A codec comes and goes with its card. */
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
		.suppress_bind_attrs = true,
	},
	.type = HDA_DEV_CORE,
	.match = drender_codec_match,
	.unsol_event = drender_codec_event,
};

static void drender_codec_release(struct device *dev)
{
	struct hdac_device *core = dev_to_hdac_dev(dev);

	snd_hdac_device_exit(core);
	kfree(to_drender_codec(core));
}

static int check_function_group(struct drender_codec *codec)
{
	struct hdac_device *core = &codec->core;

	if (codec->error)
		return codec->error;

	/* A modem is no fault. */
	if (!core->afg)
		return -ENODEV;

	if (core->afg >= core->start_nid ||
	    core->start_nid + core->num_nodes > DRENDER_MAX_NODES)
		return dev_err_probe(&core->dev, -EINVAL,
				     "%u widgets from node %#x cannot be addressed\n",
				     core->num_nodes, core->start_nid);
	return 0;
}

/* Identifies the codec at an address.  Undo with drender_codec_free(). */
struct drender_codec *drender_codec_new(struct drender_card *card,
					unsigned int addr)
{
	struct drender_codec *codec;
	char name[32];
	int err;

	codec = kzalloc(sizeof(*codec), GFP_KERNEL);
	if (!codec)
		return ERR_PTR(-ENOMEM);

	mutex_init(&codec->lock);
	mutex_init(&codec->io_lock);
	codec->core.exec_verb = drender_exec_verb;

	snprintf(name, sizeof(name), "%sD%u", card->name, addr);
	err = snd_hdac_device_init(&codec->core, &card->bus, name, addr);
	if (err) {
		err = codec->error ?: err;
		kfree(codec);
		return ERR_PTR(err);
	}
	codec->core.dev.release = drender_codec_release;

	/*
	 * The regmap is only used while the codec is awake.  Keep it from
	 * making runtime PM calls of its own from under io_lock.
	 */
	snd_hdac_enter_pm(&codec->core);

	err = check_function_group(codec) ?: drender_board_get(codec);
	if (err) {
		drender_codec_free(codec);
		return ERR_PTR(err);
	}

	return codec;
}

/* Probes a codec, up to registering its ASoC component. */
int drender_codec_register(struct drender_codec *codec)
{
	/* Stands if the driver core gives up before it calls the probe. */
	codec->probe_error = -ENODEV;

	return snd_hdac_device_register(&codec->core) ?: codec->probe_error;
}

void drender_codec_free(struct drender_codec *codec)
{
	snd_hdac_device_unregister(&codec->core);
	drender_board_put(codec);
	put_device(&codec->core.dev);
}
