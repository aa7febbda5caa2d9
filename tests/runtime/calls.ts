/**
 * How often `work` calls each method of WebGPU, and how many bytes it writes to buffers and
 * textures.
 */
export function callsDuring(work: () => void): Record<string, number> {
  const calls: Record<string, number> = { bytes: 0 };
  const types = [
    GPUBuffer,
    GPUDevice,
    GPUQueue,
    GPUCommandEncoder,
    GPUComputePassEncoder,
    GPURenderPassEncoder,
  ];
  const restorers = types.flatMap(({ prototype }) =>
    Object.entries(Object.getOwnPropertyDescriptors(prototype)).map(([name, descriptor]) => {
      if (typeof descriptor.value !== "function" || name === "constructor") return () => {};
      Object.defineProperty(prototype, name, {
        value(...args: ArrayBuffer[]) {
          calls[name] = (calls[name] ?? 0) + 1;
          if (name === "writeBuffer") calls.bytes += args[2].byteLength;
          if (name === "writeTexture") calls.bytes += args[1].byteLength;
          return descriptor.value.apply(this, args);
        },
      });
      return () => Object.defineProperty(prototype, name, descriptor);
    })
  );
  try {
    work();
  } finally {
    for (const restore of restorers) restore();
  }
  return calls;
}
