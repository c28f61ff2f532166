// Disney's diffuse, a Fresnel blend of the two lobes, and an albedo that a loop makes.
const PI = 3.14159265;
fn schlick(f0: f32, f90: f32, cosine: f32) -> f32 { return f0 + (f90 - f0) * pow(1.0 - cosine, 5.0); }
@fragment fn fs(in: In) -> @location(0) vec4f {
    var base = texel(in.uv).rgb;
    for (var octave = 1.0; octave < 4.0; octave += 1.0) { base *= 0.9 + 0.1 * sin(octave * in.p.x); }
    let n = normalize(in.n);
    let v = to_eye(in.p);
    let l = to_lamp(in.p);
    let h = normalize(l + v);
    let nl = saturate(dot(n, l));
    let nv = saturate(dot(n, v));
    let f90 = 0.5 + 2.0 * scene.tint.r * pow(dot(l, h), 2.0);
    let diffuse = base * schlick(1.0, f90, nl) * schlick(1.0, f90, nv) * (1.0 / PI);
    let spread = 0.1 / (PI * pow(1.0 - 0.9 * dot(n, h) * dot(n, h), 2.0));
    let brdf = mix(diffuse, vec3f(spread * 0.5 / (nl + nv)), schlick(0.2, 1.0, saturate(dot(v, h))));
    return vec4f(0.02 * base + brdf * nl * scene.lamp_color.rgb * scene.lamp_color.a, 1.0);
}
