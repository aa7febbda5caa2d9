import { InputError } from "../bundle/input_error.ts";

/** A device and what it runs on. */
export interface Gpu {
  device: GPUDevice;
  /** The adapter's name, for reports. */
  adapter: string;
  /** Whether the CPU stands in for a GPU, which makes frames far slower. */
  software: boolean;
}

const NO_ADAPTER = `Cannot draw: no WebGPU adapter was found. Install a graphics driver:
  Debian, Ubuntu  sudo apt-get install mesa-vulkan-drivers libvulkan1 (works without a GPU too)
  Fedora          sudo dnf install mesa-vulkan-drivers vulkan-loader
  Arch            sudo pacman -S vulkan-icd-loader vulkan-swrast (or your GPU's Vulkan driver)
  Windows         your GPU maker's driver, with Direct3D 12 or Vulkan
  macOS           Metal is built in: update the system
  In a browser    turn WebGPU on, and load the page from https or localhost`;

/** Not every implementation sets `isFallbackAdapter` on these. */
const SOFTWARE_ADAPTERS = /llvmpipe|lavapipe|swiftshader|basic render/i;

/** The fastest adapter's device, with WebGPU's default limits, and timestamps where offered. */
export async function requestDevice(): Promise<Gpu> {
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) throw new InputError(NO_ADAPTER);
  const { description, vendor, architecture, isFallbackAdapter } = adapter.info;
  const name = description || `${vendor} ${architecture}`.trim() || "unnamed adapter";
  const device = await adapter.requestDevice({
    label: "tessera",
    requiredFeatures: adapter.features.has("timestamp-query") ? ["timestamp-query"] : [],
  });
  return { device, adapter: name, software: isFallbackAdapter || SOFTWARE_ADAPTERS.test(name) };
}
