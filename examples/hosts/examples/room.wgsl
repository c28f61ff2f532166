// A material that knows nothing of gobo: a room with a block, a gold ball and a lacquered one, by moonlight.

@group(0) @binding(0) var<uniform> clip_from_world: mat4x4f;

const PI = 3.14159265;
const CAMERA = vec3f(1.5, 3.0, 6.0);
const TO_MOON = vec3f(0.48, 0.8, 0.36);
const MOONLIGHT = vec3f(0.19);

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) color: vec3f,
    @location(3) finish: vec2f, // roughness and metalness
}

// Each object is a cube with 16 by 16 squares on a face, and a ball is such a cube blown up.
// Draw 9,216 vertices for each of five instances: the floor, the wall, the block and the two balls.
@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) object: u32) -> Fragment {
    let centres = array(vec3f(0, -0.5, 0), vec3f(0, 4, -3.5), vec3f(0.4, 0.5, -0.5), vec3f(-1.3, 0.7, -0.2), vec3f(1.9, 0.6, -0.9));
    let sizes = array(vec3f(24, 1, 24), vec3f(24, 8, 1), vec3f(1), vec3f(1.4), vec3f(1.2));
    let colors = array(vec3f(0.8), vec3f(0.8), vec3f(0.8), vec3f(1.0, 0.77, 0.34), vec3f(0.6, 0.05, 0.04));
    let finishes = array(vec2f(0.8, 0), vec2f(1, 0), vec2f(1, 0), vec2f(0.5, 1), vec2f(0.25, 0));
    let corners = array(vec2u(0, 0), vec2u(1, 0), vec2u(1, 1), vec2u(0, 0), vec2u(1, 1), vec2u(0, 1));

    let square = index / 6u;
    let face = square / 256u;
    let cell = vec2u(square % 16u, square / 16u % 16u) + corners[index % 6u];
    let on_face = vec3f(vec2f(cell) / 16.0, f32(face % 2u)) - 0.5;
    let on_cube = array(on_face.xyz, on_face.zxy, on_face.yzx)[face / 2u];
    let axis = array(vec3f(0, 0, 1), vec3f(1, 0, 0), vec3f(0, 1, 0))[face / 2u] * sign(on_face.z);
    let is_ball = object >= 3u;
    let normal = select(axis, normalize(on_cube), is_ball);
    let position = centres[object] + select(on_cube, 0.5 * normal, is_ball) * sizes[object];
    return Fragment(clip_from_world * vec4f(position, 1.0), position, normal, colors[object], finishes[object]);
}

// Lambert's diffuse term, and a GGX highlight with Kelemen's visibility term.
fn brdf(n: vec3f, v: vec3f, l: vec3f, color: vec3f, roughness: f32, metalness: f32) -> vec3f {
    let h = normalize(v + l);
    let alpha_squared = pow(roughness, 4.0);
    let spread = dot(n, h) * dot(n, h) * (alpha_squared - 1.0) + 1.0;
    let distribution = alpha_squared / (PI * spread * spread);
    let fresnel = mix(mix(vec3f(0.04), color, metalness), vec3f(1.0), pow(1.0 - saturate(dot(l, h)), 5.0));
    return color * (1.0 - metalness) / PI + fresnel * distribution / (4.0 * dot(l, h) * dot(l, h));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let tile = floor(in.position.x) + floor(in.position.z);
    let paint = in.color * select(1.0, 1.0 - 0.75 * fract(0.5 * tile), in.position.y < 0.001);
    let n = normalize(in.normal);
    let reflected = brdf(n, normalize(CAMERA - in.position), TO_MOON, paint, in.finish.x, in.finish.y);
    return vec4f(0.01 * paint + MOONLIGHT * reflected * max(dot(n, TO_MOON), 0.0), 1.0);
}
