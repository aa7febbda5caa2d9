/** Making GPU buffers, binding them, and reading them back. */

/** The largest buffer that a shader can be given. */
export function largestBinding({ limits }: GPUDevice): number {
  return Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize);
}

/** A storage buffer that can be copied both ways. It may have further uses. */
export function storageBuffer(
  device: GPUDevice,
  label: string,
  size: number,
  usage = 0,
): GPUBuffer {
  const { STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
  return device.createBuffer({ label, size, usage: STORAGE | COPY_SRC | COPY_DST | usage });
}

/** A uniform buffer that the host fills. */
export function uniformBuffer(device: GPUDevice, label: string, size: number): GPUBuffer {
  const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  return device.createBuffer({ label, size, usage });
}

/** A copy of a part of a buffer, once the work submitted so far is done. */
export async function readBuffer(
  device: GPUDevice,
  buffer: GPUBuffer,
  size = buffer.size,
  offset = 0,
): Promise<ArrayBuffer> {
  if (size === 0) return new ArrayBuffer(0);
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const copy = device.createBuffer({ label: `${buffer.label} copy`, size, usage });
  const encoder = device.createCommandEncoder({ label: `read ${buffer.label}` });
  encoder.copyBufferToBuffer(buffer, offset, copy, 0, size);
  device.queue.submit([encoder.finish()]);
  try {
    await copy.mapAsync(GPUMapMode.READ);
    return copy.getMappedRange().slice(0);
  } finally {
    copy.destroy();
  }
}

/** A layout whose bindings are numbered in order. */
export function groupLayout(
  device: GPUDevice,
  label: string,
  visibility: GPUShaderStageFlags,
  kinds: Partial<GPUBindGroupLayoutEntry>[],
): GPUBindGroupLayout {
  const entries = kinds.map((kind, binding) => ({ binding, visibility, ...kind }));
  return device.createBindGroupLayout({ label, entries });
}

/** A group for such a layout. */
export function groupOf(
  device: GPUDevice,
  label: string,
  layout: GPUBindGroupLayout,
  resources: GPUBindingResource[],
): GPUBindGroup {
  const entries = resources.map((resource, binding) => ({ binding, resource }));
  return device.createBindGroup({ label, layout, entries });
}

/** Group 0 of a shader whose bindings are all buffers, numbered in order. */
export class BufferBindings<Name extends string> {
  readonly layout: GPUBindGroupLayout;
  readonly #groups = new WeakMap<object, GPUBindGroup>();

  /** `windows` has the size of each binding that is placed by a dynamic offset. */
  constructor(
    private readonly device: GPUDevice,
    private readonly label: string,
    visibility: GPUShaderStageFlags,
    private readonly types: Partial<Record<Name, GPUBufferBindingType>>,
    private readonly windows: Partial<Record<Name, number>> = {},
  ) {
    const kinds = Object.entries<GPUBufferBindingType | undefined>(types).map(([name, type]) => ({
      buffer: { type, hasDynamicOffset: name in windows },
    }));
    this.layout = groupLayout(device, label, visibility, kinds);
  }

  /** Binds the buffers of those names, once for each object that holds them. */
  bind(buffers: Record<Name, GPUBuffer>): GPUBindGroup {
    if (!this.#groups.has(buffers)) {
      const resources = (Object.keys(this.types) as Name[])
        .map((name) => ({ buffer: buffers[name], size: this.windows[name] }));
      this.#groups.set(buffers, groupOf(this.device, this.label, this.layout, resources));
    }
    return this.#groups.get(buffers)!;
  }
}
