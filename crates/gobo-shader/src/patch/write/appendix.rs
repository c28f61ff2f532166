//! The functions that are written for one material, since they depend on its types.

use crate::patch::plan::Target;

/// Every name that the patch declares, so that it can be renamed like the library's.
pub(super) const OWN_NAMES: &str = "let gobo_coordinate; let gobo_at; let gobo_each; let gobo_n; let gobo_l; \
    let gobo_v; let gobo_light; var gobo_pixel; var gobo_projected; var gobo_sum; var gobo_albedo; \
    var gobo_normal; var gobo_held; fn gobo_own_lighting() {} fn gobo_lit() {} fn gobo_painted() { let value; let albedo; let light; \
    let projected; let operation; let result; let color; let base; }";

/// WGSL with a `$` for each piece of the material's own text, and those pieces.
pub(super) type Template = (String, Vec<String>);

/// What one of these functions does to a colour.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Job {
    Paint,
    /// Adds light, with the colour itself for an albedo.
    LightUnlit,
    /// Adds light, and scales the colour as paint on its albedo would.
    LightAndRepaint,
    /// The same for the material's own lighting, which holds its albedo already.
    ReflectAndRepaint,
    /// Adds light, to a colour whose albedo is painted already.
    Light,
}

impl Job {
    /// A function that takes such a value, does this to its colour, and returns it. It has no name yet.
    pub fn function(self, target: &Target, projectors: bool) -> Template {
        let (parameters, steps) = self.steps(projectors);
        let scalar = target.color.scalar();
        let steps: String = steps.iter().map(|step| format!("    {step};\n")).collect();
        let writes = ["r", "g", "b"]
            .map(|channel| format!("    result$.{channel} = {scalar}(color.{channel});\n"))
            .concat();
        let text = format!(
            "(value: $, {parameters}) -> $ {{\n    var color = vec3f(value$.rgb);\n\
             {steps}    var result = value;\n{writes}    return result;\n}}\n\n"
        );
        let path: String = target.members.iter().map(|member| format!(".{member}")).collect();
        (text, [&target.wgsl_type; 2].into_iter().chain([&path; 4]).cloned().collect())
    }

    fn steps(self, projectors: bool) -> (String, Vec<&'static str>) {
        let (albedo, mut steps) = match (self, projectors) {
            (Self::Paint, _) => {
                return (
                    "operation: GoboPaint".into(),
                    vec!["color = gobo_paint(operation, color)"],
                );
            }
            (Self::LightUnlit, false) => ("", vec!["let base = color"]),
            (Self::LightUnlit, true) => {
                ("", vec!["color = gobo_paint(projected.lit, color)", "let base = color"])
            }
            (Self::LightAndRepaint, true) => (
                ", albedo: vec3f",
                vec![
                    "color = gobo_repaint(projected.lit, color, albedo)",
                    "let base = gobo_paint(projected.lit, albedo)",
                ],
            ),
            (Self::ReflectAndRepaint, true) => (
                ", albedo: vec3f",
                vec![
                    "color = gobo_repaint(projected.lit, color, albedo)",
                    "color = gobo_add_repainted_light(color, albedo, projected.lit, light)",
                ],
            ),
            _ => (", albedo: vec3f", vec!["let base = albedo"]),
        };
        steps.extend(
            (self != Self::ReflectAndRepaint)
                .then_some("color = gobo_add_light(color, base, light)"),
        );
        steps.extend(projectors.then_some("color = gobo_paint(projected.unlit, color)"));
        (
            format!(
                "light: GoboReflected{albedo}{}",
                if projectors { ", projected: GoboProjected" } else { "" }
            ),
            steps,
        )
    }
}
