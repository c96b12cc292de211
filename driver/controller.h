/* SPDX-License-Identifier: GPL-2.0-only */
/* The HD Audio controller, whichever bus it sits on. */
#ifndef DRENDER_CONTROLLER_H
#define DRENDER_CONTROLLER_H

#include <linux/platform_device.h>
#include <linux/pm.h>

#include "card.h"

#define DRENDER_NAME "snd-drender"

/**
 * struct drender_traits - where a controller departs from the specification
 * @dma_bits: address bits that work, if it claims 64
 * @period_align: periods are a multiple of this many bytes
 * @irq_delay: frames by which a period interrupt is held back, so that the
 *	position has passed the period's end when it is read
 * @position_buffer: the position written to memory is to be trusted
 * @run_rewinds: setting RUN after a pause starts from the first descriptor
 * @setup: restores bus settings before each link reset; may be NULL
 */
struct drender_traits {
	unsigned int dma_bits;
	unsigned int period_align;
	unsigned int irq_delay;
	bool position_buffer;
	bool run_rewinds;
	void (*setup)(struct device *dev);
};

/**
 * struct drender_engine - a DMA engine
 * @stream: its registers and descriptor list
 * @origin: the offset in the buffer, in bytes, at which the list begins
 */
struct drender_engine {
	struct hdac_stream stream;
	u32 origin;
};

/**
 * struct drender_controller - an HD Audio controller
 * @card: its link and sound card
 * @traits: how to treat it
 * @engines: the DMA engines, indexed like the bits of INTSTS
 * @stream_mask: the bits of INTSTS that have an engine
 * @running: the registers may be read; the interrupt line can be shared
 */
struct drender_controller {
	struct drender_card card;
	const struct drender_traits *traits;
	struct drender_engine *engines;
	u32 stream_mask;
	bool running;
};

static inline struct drender_controller *dev_to_controller(struct device *dev)
{
	return container_of(dev_to_drender_card(dev), struct drender_controller,
			    card);
}

/* controller.c */
extern const struct dev_pm_ops drender_controller_pm;
int drender_controller_probe(struct device *dev, void __iomem *regs, int irq,
			     const struct drender_traits *traits);
void drender_controller_remove(struct device *dev);
void drender_controller_shutdown(struct device *dev);

/* dma.c */
int drender_dma_register(struct device *dev);

/* platform.c */
extern struct platform_driver drender_platform_driver;

/* pci.c */
#ifdef CONFIG_PCI
int drender_pci_register(void);
void drender_pci_unregister(void);
#else
static inline int drender_pci_register(void)
{
	return 0;
}

static inline void drender_pci_unregister(void)
{
}
#endif

#endif
