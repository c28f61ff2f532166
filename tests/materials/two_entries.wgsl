// An outline pass and a fill pass in one file. The colour stays in a private global.
@group(0) @binding(0) var<uniform> view_proj: mat4x4f;
struct V { @builtin(position) clip: vec4f, @location(0) world: vec3f }
var<private> shaded_at: vec3f;

@vertex fn vs(@location(0) position: vec3f) -> V { return V(view_proj * vec4f(position, 1.0), position); }
@fragment fn outline() -> @location(0) vec4f { return vec4f(0.0); }

fn shade(v: V) -> vec4f {
    shaded_at = v.world;
    return vec4f(0.4, 0.4, 0.2, 1.0);
}

@fragment fn fill(v: V) -> @location(0) vec4f {
    let color = shade(v);
    return color;
}
