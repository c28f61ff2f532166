// Every bind group is taken.
@group(0) @binding(0) var<uniform> view_proj: mat4x4f;
@group(1) @binding(0) var<uniform> sky: vec4f;
@group(2) @binding(0) var<uniform> paint: vec4f;
@group(3) @binding(0) var<uniform> model: mat4x4f;
@group(3) @binding(4) var<uniform> glow: vec4f;

@vertex fn vs(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return view_proj * model * vec4f(position, 1.0);
}

@fragment fn fs() -> @location(0) vec4f {
    return paint * sky + glow;
}
