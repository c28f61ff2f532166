// Bands that a derivative softens, a floor that takes the lamp's colour, and a hard highlight.
@fragment fn fs(in: In) -> @location(0) vec4f {
    let n = normalize(in.n);
    let l = to_lamp(in.p);
    let nl = dot(n, l);
    let edge = fwidth(nl) * 0.01;
    let band = 0.2 + 0.8 * smoothstep(0.7 - edge, 0.7 + edge, nl);
    let spot = step(0.97, dot(n, normalize(l + to_eye(in.p))));
    return vec4f(texel(in.uv).rgb * (0.02 + band * scene.lamp_color.rgb) + 0.5 * spot * scene.lamp_color.rgb, 1.0);
}
