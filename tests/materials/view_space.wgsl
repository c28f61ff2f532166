// Lighting in view space, with a light function that applies its own cosine.
struct Matrices { view: mat4x4f, projection: mat4x4f }
@group(0) @binding(0) var<uniform> m: Matrices;
struct Eye { @builtin(position) clip: vec4f, @location(0) p: vec3f, @location(1) n: vec3f }

@vertex fn vs(@location(0) position: vec3f, @location(1) normal: vec3f) -> Eye {
    let p = m.view * vec4f(position, 1.0);
    return Eye(m.projection * p, p.xyz, (m.view * vec4f(normal, 0.0)).xyz);
}

fn one_light(n: vec3f, l: vec3f, color: vec3f) -> vec3f {
    return color * max(dot(n, l), 0.0) * 0.2;
}

@fragment fn fs(e: Eye) -> @location(0) vec4f {
    return vec4f(one_light(normalize(e.n), normalize(-e.p), vec3f(1.0)), 1.0);
}
