// The sun's vector is spelled twice. It also colours the fog and the sky, which gobo must leave alone.
@fragment fn fs(in: In) -> @location(0) vec4f {
    let base = texel(in.uv).rgb;
    let n = normalize(in.n);
    let travel = normalize(-scene.lamp.xyz);
    let v = to_eye(in.p);
    let sky = mix(vec3f(0.01), vec3f(0.05, 0.06, 0.1), saturate(-travel.y)) * (0.5 + 0.5 * n.y);
    let shine = pow(saturate(dot(n, normalize(v + normalize(scene.lamp.xyz)))), 16.0);
    let c = base * sky + scene.lamp_color.rgb * (base * saturate(-dot(n, travel)) + 0.5 * shine);
    let air = vec3f(0.2) + vec3f(0.3, 0.2, 0.0) * pow(saturate(dot(v, travel)), 8.0);
    return vec4f(mix(c, air, min(distance(in.p, scene.eye.xyz), 0.25)), 1.0);
}
