// Light wraps round the surface and comes through it, and a clamp keeps the sum in range.
@fragment fn fs(in: In) -> @location(0) vec4f {
    let base = texel(in.uv) * vec4f(in.shade, 1.0);
    let n = normalize(in.n);
    let l = to_lamp(in.p);
    let wrapped = saturate((dot(n, l) + 0.4) / 1.4);
    let through = 0.3 * max(dot(n, -l), 0.0) + 0.2 * pow(saturate(dot(to_eye(in.p), -normalize(l + 0.5 * n)) + 1.0), 2.0);
    let light = min(vec3f(0.03) + scene.lamp_color.rgb * (wrapped + through), vec3f(4.0));
    return base * vec4f(light, 1.0);
}
