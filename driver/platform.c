// SPDX-License-Identifier: GPL-2.0-only
/* The controller as a memory-mapped device, described by dts/drender,hda.yaml. */

#include <linux/clk.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "compat.h"
#include "controller.h"

static const struct drender_traits platform_traits = {
	.dma_bits = 64,
	.period_align = 128,
	.irq_delay = 32,
};

static int drender_platform_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	void __iomem *regs;
	struct clk *clk;
	int irq, err;

	regs = devm_platform_ioremap_resource(pdev, 0);
	if (IS_ERR(regs))
		return PTR_ERR(regs);

	irq = platform_get_irq(pdev, 0);
	if (irq < 0)
		return irq;

	clk = devm_clk_get_optional_enabled(dev, NULL);
	if (IS_ERR(clk))
		return dev_err_probe(dev, PTR_ERR(clk), "no clock\n");

	pm_runtime_set_active(dev);
	err = devm_pm_runtime_enable(dev);
	if (err)
		return err;

	pm_runtime_get_noresume(dev);
	err = drender_controller_probe(dev, regs, irq, &platform_traits);
	pm_runtime_put_noidle(dev);
	return err;
}

static void drender_platform_remove(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;

	pm_runtime_get_sync(dev);
	drender_controller_remove(dev);
	pm_runtime_put_noidle(dev);
}

static void drender_platform_shutdown(struct platform_device *pdev)
{
	drender_controller_shutdown(&pdev->dev);
}

static const struct of_device_id drender_of_ids[] = {
	{ .compatible = "drender,hda" },
	{},
};
MODULE_DEVICE_TABLE(of, drender_of_ids);

struct platform_driver drender_platform_driver = {
	.probe = drender_platform_probe,
	.DRENDER_PLATFORM_REMOVE = drender_platform_remove,
	.shutdown = drender_platform_shutdown,
	.driver.name = DRENDER_NAME,
	.driver.of_match_table = drender_of_ids,
	.driver.pm = pm_ptr(&drender_controller_pm),
};
