// One loop serves suns, points and spots, skips what is out of range, and adds into private sums.
struct Lamp { kind: u32, place: vec3f, color: vec3f, reach: f32 }
var<private> matte: vec3f;
var<private> gloss: vec3f;
fn lamp_at(i: u32) -> Lamp { return Lamp(u32(scene.lamp.w) + i, scene.lamp.xyz + f32(i), scene.lamp_color.rgb, 90.0 * scene.eye.w); }
fn gather(lamp: Lamp, p: vec3f, n: vec3f) {
    var l: vec3f;
    var fade = 1.0;
    switch lamp.kind {
        case 0u: { l = -lamp.place; }
        case 1u, 2u: {
            let offset = lamp.place - p;
            let far = length(offset);
            if far > lamp.reach { return; }
            l = offset / far;
            fade = 1.0 / (far * far);
            if lamp.kind == 2u { fade *= smoothstep(0.8, 0.9, l.y); }
        }
        default: { return; }
    }
    let nl = dot(n, l);
    if nl > 0.0 && fade > 0.0 {
        matte += lamp.color * fade * nl;
        gloss += lamp.color * fade * pow(max(dot(n, normalize(l + to_eye(p))), 0.0), 20.0);
    }
}
@fragment fn fs(in: In) -> @location(0) vec4f {
    let base = texel(in.uv).rgb;
    for (var i = 0u; i < u32(scene.lamp_color.w); i++) { gather(lamp_at(i), in.p, normalize(in.n)); }
    return vec4f(sqrt(base * (0.02 + matte) + 0.4 * gloss), 1.0);
}
