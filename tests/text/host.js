// A raw WebGPU host: compiles each shader, then draws one pixel from gobo's packed bytes.

const FORMATS = { SrgbArray: "rgba8unorm-srgb", FloatArray: "rgba16float" };

/**
 * @param {GPUDevice} device
 * @param {Record<string, string>} shaders
 * @returns {Promise<Record<string, string>>} the first error of each shader that has one
 */
async function compile(device, shaders) {
  const errors = {};
  for (const [name, code] of Object.entries(shaders)) {
    device.pushErrorScope("validation");
    device.createShaderModule({ code });
    const error = await device.popErrorScope();
    if (error) errors[name] = error.message;
  }
  return errors;
}

/**
 * @param {GPUDevice} device
 * @param {{binding: number, resource: string, kind: string}} entry
 * @param {object[]} uploads those for this entry
 * @returns {[object, GPUBindingResource]} its layout and its resource
 */
function provide(device, { kind }, uploads) {
  if (kind === "LinearSampler") {
    return [{ sampler: {} }, device.createSampler({ minFilter: "linear", magFilter: "linear" })];
  }
  if (kind in FORMATS) {
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    const texture = device.createTexture({ size: uploads[0].extent, format: FORMATS[kind], usage });
    for (const { origin, size, bytes } of uploads.slice(1)) {
      const layout = { bytesPerRow: bytes.length / size[1] };
      device.queue.writeTexture({ texture, origin }, new Uint8Array(bytes), layout, size);
    }
    return [{ texture: { viewDimension: "2d-array" } }, texture.createView()];
  }
  const [type, usage] =
    kind === "Uniform" ? ["uniform", GPUBufferUsage.UNIFORM] : ["read-only-storage", GPUBufferUsage.STORAGE];
  const buffer = device.createBuffer({ size: uploads[0].bytes.length, usage: usage | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(buffer, 0, new Uint8Array(uploads[0].bytes));
  return [{ buffer: { type } }, { buffer }];
}

/**
 * @param {GPUDevice} device
 * @param {{wgsl: string, bindings: object[], uploads: object[]}} frame
 * @returns {Promise<number[]>} the pixel
 */
async function draw(device, { wgsl, bindings, uploads }) {
  const parts = bindings.map((entry) => [
    entry.binding,
    ...provide(device, entry, uploads.filter(({ to }) => to === entry.resource)),
  ]);
  const layout = device.createBindGroupLayout({
    entries: parts.map(([binding, type]) => ({ binding, visibility: GPUShaderStage.FRAGMENT, ...type })),
  });
  const module = device.createShaderModule({ code: wgsl });
  const pipeline = await device.createRenderPipelineAsync({
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    vertex: { module },
    fragment: { module, targets: [{ format: "rgba32float" }] },
  });
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size: [1, 1], format: "rgba32float", usage });
  const buffer = device.createBuffer({ size: 16, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });

  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: texture.createView(), loadOp: "clear", storeOp: "store" }],
  });
  pass.setPipeline(pipeline);
  const entries = parts.map(([binding, , resource]) => ({ binding, resource }));
  pass.setBindGroup(0, device.createBindGroup({ layout, entries }));
  pass.draw(3);
  pass.end();
  encoder.copyTextureToBuffer({ texture }, { buffer }, [1, 1]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  return [...new Float32Array(buffer.getMappedRange())];
}

/** @returns {Promise<object>} the report */
async function run() {
  const { shaders, frame } = await (await fetch("job")).json();
  const adapter = await navigator.gpu.requestAdapter();
  const device = await adapter.requestDevice();
  const errors = await compile(device, shaders);
  return { compiled: Object.keys(shaders).length, errors, pixel: await draw(device, frame) };
}

const report = await run().catch((error) => ({ failure: String(error) }));
await fetch("report", { method: "POST", body: JSON.stringify(report) });
