// Per-instance offset and tint, with two-sided normals.
struct Globals { view_proj: mat4x4f }
@group(0) @binding(0) var<uniform> globals: Globals;
struct Mesh { @location(0) position: vec3f, @location(1) normal: vec3f }
struct Instance { @location(5) offset: vec3f, @location(6) tint: vec4f }
struct Raster {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) @interpolate(flat, either) tint: vec4f,
}

@vertex fn place(mesh: Mesh, instance: Instance) -> Raster {
    return Raster(globals.view_proj * vec4f(mesh.position + instance.offset, 1.0), mesh.normal * 7.0, instance.tint);
}

@fragment fn paint(@builtin(front_facing) front: bool, r: Raster) -> @location(0) vec4f {
    let max = 0.25; // a local that hides a built-in
    return r.tint * max;
}
