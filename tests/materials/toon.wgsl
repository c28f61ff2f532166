// Bands of light. Bare parameters, and a return in every branch.
@group(0) @binding(0) var<uniform> view_proj: mat4x4f;
struct Varyings { @builtin(position) clip: vec4f, @location(0) normal: vec3f, @location(1) uv: vec2f }

const INK = vec3f(0.9, 0.4, 0.2);

@vertex fn vert(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) uv: vec2f) -> Varyings {
    return Varyings(view_proj * vec4f(position, 1), normal, uv);
}

@fragment fn frag(@location(0) normal: vec3f, @location(1) uv: vec2f,) -> @location(0) vec4f {
    let band = fract(uv.x * 9.0);
    if band > 0.66 { return vec4(INK, 1); }
    else if band > 0.33 {
        return(vec4(INK * 0.5, 1));
    }
    return vec4(0, 0, 0, 1);}
