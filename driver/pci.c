// SPDX-License-Identifier: GPL-2.0-only
/*
 * The controller as a PCI function.
 *
 * There is no module alias and the table holds only QEMU's controller, so no
 * real card is taken from snd-hda-intel unless driver_override asks for it.
 */

#include <linux/module.h>
#include <linux/pci.h>
#include <sound/hda_register.h>

#include "controller.h"

/* Vendors' configuration registers that make DMA snoop the CPU's caches. */
#define INTEL_DEVC 0x78
#define INTEL_DEVC_NO_SNOOP BIT(11)
#define INTEL_TCSEL_CLASS GENMASK(2, 0)
#define AMD_MISC_CONTROL 0x42
#define AMD_SNOOP_MASK GENMASK(2, 0)
#define AMD_SNOOP BIT(1)
#define NVIDIA_INPUT_COHERENCE 0x4d
#define NVIDIA_OUTPUT_COHERENCE 0x4c
#define NVIDIA_STREAM_COHERENT BIT(0)
#define NVIDIA_TRANSFER 0x4e
#define NVIDIA_TRANSFER_COHERENT GENMASK(3, 0)

static bool msi = true;
module_param(msi, bool, 0444);
MODULE_PARM_DESC(msi, "Use MSI where it is known to work (default: yes)");

static void update_config(struct pci_dev *pci, int where, u8 mask, u8 bits)
{
	u8 value;

	if (!pci_read_config_byte(pci, where, &value))
		pci_write_config_byte(pci, where, (value & ~mask) | bits);
}

static void intel_setup(struct device *dev)
{
	struct pci_dev *pci = to_pci_dev(dev);

	/* Only traffic class 0 is snooped. */
	update_config(pci, AZX_PCIREG_TCSEL, INTEL_TCSEL_CLASS, 0);
	update_config(pci, INTEL_DEVC + 1, INTEL_DEVC_NO_SNOOP >> 8, 0);
}

static void generic_setup(struct device *dev)
{
	struct pci_dev *pci = to_pci_dev(dev);

	pcie_capability_clear_word(pci, PCI_EXP_DEVCTL,
				   PCI_EXP_DEVCTL_NOSNOOP_EN);

	switch (pci->vendor) {
	case PCI_VENDOR_ID_AMD:
	case PCI_VENDOR_ID_ATI:
		/* Chipset functions have it; those of graphics cards do not. */
		if (pci->vendor == PCI_VENDOR_ID_AMD ||
		    pci_is_root_bus(pci->bus))
			update_config(pci, AMD_MISC_CONTROL, AMD_SNOOP_MASK,
				      AMD_SNOOP);
		break;
	case PCI_VENDOR_ID_NVIDIA:
		update_config(pci, NVIDIA_TRANSFER, 0,
			      NVIDIA_TRANSFER_COHERENT);
		update_config(pci, NVIDIA_INPUT_COHERENCE, 0,
			      NVIDIA_STREAM_COHERENT);
		update_config(pci, NVIDIA_OUTPUT_COHERENCE, 0,
			      NVIDIA_STREAM_COHERENT);
		break;
	}
}

static const struct drender_traits qemu_traits = {
	.dma_bits = 64,
	.period_align = 4,
	.position_buffer = true,
	.run_rewinds = true,
};

static const struct drender_traits intel_traits = {
	.dma_bits = 64,
	.period_align = 128,
	.irq_delay = 32,
	.position_buffer = true,
	.setup = intel_setup,
};

/* Several vendors claim 64 address bits and decode fewer. */
static const struct drender_traits generic_traits = {
	.dma_bits = 32,
	.period_align = 128,
	.irq_delay = 32,
	.setup = generic_setup,
};

static const struct pci_device_id drender_pci_ids[] = {
	{
		PCI_DEVICE_SUB(PCI_VENDOR_ID_INTEL, PCI_ANY_ID,
			       PCI_SUBVENDOR_ID_REDHAT_QUMRANET,
			       PCI_SUBDEVICE_ID_QEMU),
		.class = PCI_CLASS_MULTIMEDIA_HD_AUDIO << 8,
		.class_mask = 0xffff00,
	},
	{}
};

static const struct drender_traits *traits_of(struct pci_dev *pci)
{
	if (pci_match_id(drender_pci_ids, pci))
		return &qemu_traits;
	if (pci->vendor == PCI_VENDOR_ID_INTEL)
		return &intel_traits;
	return &generic_traits;
}

static int drender_pci_probe(struct pci_dev *pci,
			     const struct pci_device_id *id)
{
	unsigned int irq_types = PCI_IRQ_ALL_TYPES & ~PCI_IRQ_MSIX;
	struct device *dev = &pci->dev;
	int err;

	/* driver_override can offer anything. */
	if (pci->class >> 8 != PCI_CLASS_MULTIMEDIA_HD_AUDIO)
		return dev_err_probe(dev, -ENODEV,
				     "not an HD Audio controller\n");

	err = pcim_enable_device(pci);
	if (err)
		return err;

	err = pcim_iomap_regions(pci, BIT(0), DRENDER_NAME);
	if (err)
		return err;

	pci_set_master(pci);

	if (!msi || pci->vendor == PCI_VENDOR_ID_NVIDIA)
		irq_types &= ~PCI_IRQ_MSI;
	err = pci_alloc_irq_vectors(pci, 1, 1, irq_types);
	if (err < 0)
		return dev_err_probe(dev, err, "no interrupt\n");

	err = drender_controller_probe(dev, pcim_iomap_table(pci)[0],
				       pci_irq_vector(pci, 0), traits_of(pci));
	if (err)
		return err;

	pm_runtime_allow(dev);
	pm_runtime_put_noidle(dev);
	return 0;
}

static void drender_pci_remove(struct pci_dev *pci)
{
	pm_runtime_get_noresume(&pci->dev);
	pm_runtime_forbid(&pci->dev);
	drender_controller_remove(&pci->dev);
}

static void drender_pci_shutdown(struct pci_dev *pci)
{
	drender_controller_shutdown(&pci->dev);
}

static struct pci_driver drender_pci_driver = {
	.name = DRENDER_NAME,
	.id_table = drender_pci_ids,
	.probe = drender_pci_probe,
	.remove = drender_pci_remove,
	.shutdown = drender_pci_shutdown,
	.driver.pm = pm_ptr(&drender_controller_pm),
};

/* Explains why loading the module made no card. */
static void __init report_taken_controllers(void)
{
	struct pci_dev *pci = NULL;

	while ((pci = pci_get_class(drender_pci_ids->class, pci))) {
		struct device *dev = &pci->dev;

		device_lock(dev);
		if (dev->driver && dev->driver != &drender_pci_driver.driver)
			pr_info(DRENDER_NAME
				": %s is held by %s; \"drender bind\" hands it over\n",
				pci_name(pci), dev->driver->name);
		device_unlock(dev);
	}
}

int __init drender_pci_register(void)
{
	report_taken_controllers();
	return pci_register_driver(&drender_pci_driver);
}

void drender_pci_unregister(void)
{
	pci_unregister_driver(&drender_pci_driver);
}
