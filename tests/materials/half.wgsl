// Half precision throughout.
enable f16;
@group(0) @binding(0) var<uniform> view_proj: mat4x4f;

@vertex fn vs(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return view_proj * vec4f(position, 1.0);
}

@fragment fn fs() -> @location(0) vec4f {
    var color = vec3h(0.5h, 0.25h, 0.125h);
    return vec4f(vec3f(color), 1.0);
}
