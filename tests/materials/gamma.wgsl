// Accumulates into a variable, then gamma-encodes it in place.
@group(0) @binding(0) var<uniform> view_proj: mat4x4f;

@vertex fn vs(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return view_proj * vec4f(position, 1.0);
}

@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let albedo = vec3f(0.7, 0.6, 0.5);
    var color: vec4f;
    if p.x > 40.0 { color = vec4f(albedo * 0.1, 1.0); } else { color = vec4f(albedo * 0.2, 1.0); }
    if color.a < 0.5 { discard; }
    for (var i = 0; i < 2; i += 1) {
        color += vec4f(albedo * 0.05, 0.0);
    }
    color = color + vec4f(0.01);
    color = pow(color, vec4f(1.0 / 2.2));
    return color;
}
