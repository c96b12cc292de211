// SPDX-License-Identifier: GPL-2.0-only
/* snd-drender: an ASoC driver for High Definition Audio. */

#include <linux/module.h>

#include "codec.h"
#include "controller.h"

static int __init drender_init(void)
{
	int err;

	err = driver_register(&drender_codec_driver.driver);
	if (err)
		return err;

	err = platform_driver_register(&drender_platform_driver);
	if (err)
		goto unregister_codec;

	err = drender_pci_register();
	if (err)
		goto unregister_platform;

	return 0;

unregister_platform:
	platform_driver_unregister(&drender_platform_driver);
unregister_codec:
	driver_unregister(&drender_codec_driver.driver);
	return err;
}
module_init(drender_init);

static void __exit drender_exit(void)
{
	drender_pci_unregister();
	platform_driver_unregister(&drender_platform_driver);
	driver_unregister(&drender_codec_driver.driver);
}
module_exit(drender_exit);

MODULE_DESCRIPTION("DRender ASoC driver for High Definition Audio");
MODULE_LICENSE("GPL");
