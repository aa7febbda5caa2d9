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

/** A copy of the start of a buffer, once the work submitted so far is done. */
export async function readBuffer(
  device: GPUDevice,
  buffer: GPUBuffer,
  size = buffer.size,
): Promise<ArrayBuffer> {
  if (size === 0) return new ArrayBuffer(0);
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const copy = device.createBuffer({ label: `${buffer.label} copy`, size, usage });
  const encoder = device.createCommandEncoder({ label: `read ${buffer.label}` });
  encoder.copyBufferToBuffer(buffer, 0, copy, 0, size);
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

  constructor(
    private readonly device: GPUDevice,
    private readonly label: string,
    visibility: GPUShaderStageFlags,
    private readonly types: Partial<Record<Name, GPUBufferBindingType>>,
  ) {
    const kinds = Object.values<GPUBufferBindingType | undefined>(types);
    this.layout = groupLayout(
      device,
      label,
      visibility,
      kinds.map((type) => ({ buffer: { type } })),
    );
  }

  /** Binds the buffers of those names, once for each object that holds them. */
  bind(buffers: Record<Name, GPUBuffer>): GPUBindGroup {
    if (!this.#groups.has(buffers)) {
      const resources = Object.keys(this.types).map((name) => ({ buffer: buffers[name as Name] }));
      this.#groups.set(buffers, groupOf(this.device, this.label, this.layout, resources));
    }
    return this.#groups.get(buffers)!;
  }
}
