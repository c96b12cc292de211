# SPDX-License-Identifier: (GPL-2.0-only OR MIT)
%YAML 1.2
---
$id: http://devicetree.org/schemas/drender,hda.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: High Definition Audio controller and its codecs

# The meta-schema wants an address.  The project has none, so this one is in
# the domain that is reserved for that.
maintainers:
  - The DRender project <drender@drender.invalid>

description: |
  A controller with the registers of the High Definition Audio specification,
  either memory-mapped or a PCI function.  Codecs are discovered on the link.
  A child node is needed only to say what a BIOS would have told its codec.

properties:
  compatible:
    oneOf:
      - description: A memory-mapped controller
        const: drender,hda
      - description: A PCI function
        items:
          - pattern: '^pci[0-9a-f]{1,4},[0-9a-f]{1,4}$'
          - const: drender,hda-pci

  reg:
    maxItems: 1

  interrupts:
    maxItems: 1

  clocks:
    maxItems: 1

  power-domains:
    maxItems: 1

  iommus:
    maxItems: 1

  dma-coherent: true

  '#address-cells':
    const: 1

  '#size-cells':
    const: 0

patternProperties:
  '^codec@[0-7]$':
    type: object
    additionalProperties: false

    properties:
      reg:
        description: The codec's address on the link.
        items:
          - minimum: 0
            maximum: 7

      model:
        $ref: /schemas/types.yaml#/definitions/string
        description:
          The name of the sound card.  Of several, the lowest codec's counts.

      drender,pin-configs:
        $ref: /schemas/types.yaml#/definitions/uint32-matrix
        description:
          Replacements for the Configuration Default registers of pins.
        minItems: 1
        maxItems: 126
        items:
          items:
            - description: The pin's node id
              minimum: 2
              maximum: 127
            - description: Its configuration

      amplifier-gpios:
        maxItems: 1
        description:
          Enables an external amplifier.  It is active while a speaker has
          power or, if the codec has no speaker, any analogue output.

      drender,amplifier-high-mask:
        $ref: /schemas/types.yaml#/definitions/uint32
        maximum: 0xff
        description:
          The codec's own GPIOs that enable such an amplifier when high.

      drender,amplifier-low-mask:
        $ref: /schemas/types.yaml#/definitions/uint32
        maximum: 0xff
        description:
          The codec's own GPIOs that enable such an amplifier when low.

    required:
      - reg

required:
  - compatible
  - reg

select:
  properties:
    compatible:
      contains:
        enum:
          - drender,hda
          - drender,hda-pci
  required:
    - compatible

if:
  properties:
    compatible:
      contains:
        const: drender,hda
then:
  required:
    - interrupts

additionalProperties: false

examples:
  - |
    sound@70030000 {
        compatible = "drender,hda";
        reg = <0x70030000 0x4000>;
        interrupts = <81>;
        #address-cells = <1>;
        #size-cells = <0>;

        codec@0 {
            reg = <0>;
            model = "Kitchen radio";
            /* A built-in speaker, and headphones at the front. */
            drender,pin-configs = <0x14 0x90170110>, <0x21 0x02211020>;
            amplifier-gpios = <&gpio 5 0>;
        };
    };
