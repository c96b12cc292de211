// SPDX-License-Identifier: GPL-2.0-only
/*
 * The controller's life: reset, interrupts and power.
 *
 * The codecs are its children, so runtime PM keeps the link up while any of
 * them is awake, and system sleep stops them first.  The ASoC card must fall
 * silent before either, which is why it is suspended in the prepare phase.
 */

#include <linux/bitfield.h>
#include <linux/dma-mapping.h>
#include <linux/interrupt.h>
#include <sound/hda_register.h>

#include "controller.h"

/* INTSTS has room for this many engines, and a stream tag for 15. */
#define MAX_STREAMS 30
#define MAX_TAG 15

/* Bounds the handler if a status bit will not clear. */
#define MAX_IRQ_PASSES 8

static void stream_interrupt(struct hdac_stream *stream)
{
	u8 status = snd_hdac_stream_readb(stream, SD_STS);

	snd_hdac_stream_writeb(stream, SD_STS, SD_INT_MASK);

	/* The PCM core waits for this handler before it frees a substream. */
	if ((status & SD_INT_COMPLETE) && stream->running)
		snd_pcm_period_elapsed(stream->substream);
}

static void response_interrupt(struct hdac_bus *bus)
{
	spin_lock(&bus->reg_lock);
	/* Acknowledge first: a response that arrives later raises it again. */
	snd_hdac_chip_writeb(bus, RIRBSTS, RIRB_INT_MASK);
	snd_hdac_bus_update_rirb(bus);
	spin_unlock(&bus->reg_lock);
}

static irqreturn_t drender_interrupt(int irq, void *data)
{
	struct drender_controller *ctl = data;
	struct hdac_bus *bus = &ctl->card.bus;
	unsigned int pass;

	if (!READ_ONCE(ctl->running))
		return IRQ_NONE;

	/* No new message is sent until every cause has been cleared. */
	for (pass = 0; pass < MAX_IRQ_PASSES; pass++) {
		u32 status = snd_hdac_chip_readl(bus, INTSTS);
		u32 streams = status & ctl->stream_mask;

		if (status == U32_MAX ||
		    !(streams | (status & AZX_INT_CTRL_EN)))
			break;

		for (; streams; streams &= streams - 1)
			stream_interrupt(&ctl->engines[__ffs(streams)].stream);
		if (status & AZX_INT_CTRL_EN)
			response_interrupt(bus);
	}

	return IRQ_RETVAL(pass);
}

static void stop_link(struct drender_controller *ctl)
{
	struct hdac_bus *bus = &ctl->card.bus;

	if (!ctl->running)
		return;

	snd_hdac_stop_streams_and_chip(bus);
	WRITE_ONCE(ctl->running, false);
	synchronize_irq(bus->irq);
	snd_hdac_bus_enter_link_reset(bus);
}

static int start_link(struct drender_controller *ctl)
{
	struct hdac_bus *bus = &ctl->card.bus;

	if (ctl->traits->setup)
		ctl->traits->setup(bus->dev);

	WRITE_ONCE(ctl->running, true);
	snd_hdac_bus_init_chip(bus, true);
	if (!(snd_hdac_chip_readl(bus, GCTL) & AZX_GCTL_RESET)) {
		dev_err(bus->dev,
			"the controller does not come out of reset\n");
		stop_link(ctl);
		return -ETIMEDOUT;
	}

	/* This survives a reset, and the last driver may have left it set. */
	snd_hdac_chip_writew(bus, WAKEEN, 0);
	return 0;
}

static void free_streams(void *data)
{
	struct hdac_bus *bus = data;

	snd_hdac_bus_free_stream_pages(bus);
	INIT_LIST_HEAD(&bus->stream_list);
	snd_hdac_bus_exit(bus);
}

static int create_streams(struct drender_controller *ctl)
{
	struct hdac_bus *bus = &ctl->card.bus;
	u16 caps = snd_hdac_chip_readw(bus, GCAP);
	unsigned int inputs = FIELD_GET(AZX_GCAP_ISS, caps);
	unsigned int count = inputs + FIELD_GET(AZX_GCAP_OSS, caps);
	unsigned int dma_bits = 32, i;
	int err;

	if (caps == U16_MAX || !count || count > MAX_STREAMS)
		return dev_err_probe(bus->dev, -ENODEV,
				     "no controller here: its capabilities read %#06x\n",
				     caps);

	if (caps & AZX_GCAP_64OK)
		dma_bits = ctl->traits->dma_bits;
	err = dma_set_mask_and_coherent(bus->dev, DMA_BIT_MASK(dma_bits));
	if (err)
		return err;
	dma_set_max_seg_size(bus->dev, UINT_MAX);

	ctl->engines = devm_kcalloc(bus->dev, count, sizeof(*ctl->engines),
				    GFP_KERNEL);
	if (!ctl->engines)
		return -ENOMEM;
	ctl->stream_mask = GENMASK(count - 1, 0);

	for (i = 0; i < count; i++) {
		bool input = i < inputs;
		/* The directions share tags only when there are too few. */
		unsigned int tag = input || count <= MAX_TAG ? i : i - inputs;

		snd_hdac_stream_init(bus, &ctl->engines[i].stream, i,
				     input ? SNDRV_PCM_STREAM_CAPTURE :
					     SNDRV_PCM_STREAM_PLAYBACK,
				     tag + 1);
	}

	err = devm_add_action_or_reset(bus->dev, free_streams, bus);
	return err ?: snd_hdac_bus_alloc_stream_pages(bus);
}

/**
 * drender_controller_probe - make a sound card from a controller
 * @dev: its device, which the caller keeps runtime-active
 * @regs: its registers
 * @irq: its interrupt, which may be shared
 * @traits: how it departs from the specification
 *
 * Return: 0 or a negative error code.
 */
int drender_controller_probe(struct device *dev, void __iomem *regs, int irq,
			     const struct drender_traits *traits)
{
	struct drender_controller *ctl;
	struct hdac_bus *bus;
	int err;

	ctl = devm_kzalloc(dev, sizeof(*ctl), GFP_KERNEL);
	if (!ctl)
		return -ENOMEM;
	ctl->traits = traits;
	dev_set_drvdata(dev, &ctl->card.soc);

	bus = &ctl->card.bus;
	snd_hdac_bus_init(bus, dev, NULL);
	bus->remap_addr = regs;
	bus->irq = irq;
	bus->snoop = true;
	bus->sync_write = true;
	bus->use_posbuf = traits->position_buffer;
	bus->bdl_pos_adj = traits->irq_delay;

	err = create_streams(ctl);
	if (err)
		return err;

	err = drender_dma_register(dev);
	if (err)
		return err;

	err = devm_request_irq(dev, irq, drender_interrupt, IRQF_SHARED,
			       DRENDER_NAME, ctl);
	if (err)
		return err;

	err = start_link(ctl);
	if (err)
		return err;

	err = drender_card_register(&ctl->card);
	if (err)
		stop_link(ctl);
	return err;
}

/* Context: the device is runtime-active.  Waits for open files to close. */
void drender_controller_remove(struct device *dev)
{
	struct drender_controller *ctl = dev_to_controller(dev);

	drender_card_unregister(&ctl->card);
	stop_link(ctl);
}

/* No DMA may be left running into the next kernel's memory. */
void drender_controller_shutdown(struct device *dev)
{
	stop_link(dev_to_controller(dev));
}

static int drender_runtime_suspend(struct device *dev)
{
	stop_link(dev_to_controller(dev));
	return 0;
}

static int drender_runtime_resume(struct device *dev)
{
	return start_link(dev_to_controller(dev));
}

static int drender_resume(struct device *dev)
{
	if (pm_runtime_status_suspended(dev))
		return 0;
	return drender_runtime_resume(dev);
}

static int drender_prepare(struct device *dev)
{
	return snd_soc_suspend(dev);
}

static void drender_complete(struct device *dev)
{
	snd_soc_resume(dev);
}

const struct dev_pm_ops drender_controller_pm = {
	.prepare = pm_sleep_ptr(drender_prepare),
	.complete = pm_sleep_ptr(drender_complete),
	.runtime_suspend = drender_runtime_suspend,
	.runtime_resume = drender_runtime_resume,
	SYSTEM_SLEEP_PM_OPS(drender_runtime_suspend, drender_resume)
};
