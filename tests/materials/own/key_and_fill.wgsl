// A matte fill light comes first, and the key light has the fuller model.
@fragment fn fs(in: In) -> @location(0) vec4f {
    let base = texel(in.uv).rgb;
    let n = normalize(in.n);
    var c = base * vec3f(0.1, 0.1, 0.2) * max(dot(n, normalize(vec3f(-1.0, 0.2, 0.6))), 0.0);
    let l = to_lamp(in.p);
    c += scene.lamp_color.rgb * base * max(dot(n, l), 0.0);
    c += scene.lamp_color.rgb * scene.tint.rgb * pow(max(dot(reflect(-l, n), to_eye(in.p)), 0.0), 12.0);
    return vec4f(0.5 * (c + 0.02 * base), 1.0);
}
