// Flags change the lighting itself, and one declares a value that only its own lobe reads.
@fragment fn fs(in: In) -> @location(0) vec4f {
    let base = texel(in.uv).rgb;
    let n = normalize(in.n);
    let l = to_lamp(in.p);
    var brdf = base * max(dot(n, l), 0.0);
#ifdef SHINY
    let h = normalize(l + to_eye(in.p));
    brdf += pow(max(dot(n, h), 0.0), 20.0);
#endif
#ifdef COAT
    let coat = textureSample(normal_map, smooth_sampler, in.uv).b;
    brdf += coat * pow(max(dot(reflect(-l, n), to_eye(in.p)), 0.0), 6.0);
#endif
    return vec4f(0.02 * base + scene.lamp_color.rgb * brdf, 1.0);
}
