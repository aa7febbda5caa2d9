/** Counts the bytes of the buffers and textures that a device has made, and that are not destroyed. */

/** Every format that the runtime draws to or samples has texels of this size. */
const TEXEL_BYTES = 4;

/** Starts to count, and gives a way to read the count. */
export function trackGpuMemory(device: GPUDevice): () => number {
  const { createBuffer, createTexture } = device;
  let total = 0;
  const tracked = <T extends { destroy(): void }>(resource: T, bytes: number): T => {
    const { destroy } = resource;
    total += bytes;
    resource.destroy = () => {
      [total, bytes] = [total - bytes, 0];
      destroy.call(resource);
    };
    return resource;
  };
  device.createBuffer = (descriptor) =>
    tracked(createBuffer.call(device, descriptor), descriptor.size);
  device.createTexture = (descriptor) => {
    const texture = createTexture.call(device, descriptor);
    return tracked(texture, TEXEL_BYTES * texture.width * texture.height);
  };
  return () => total;
}
