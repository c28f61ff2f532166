//! The functions that are written for one material, since they depend on its types.

use super::material::{ColorType, Material};
use super::{Patch, expression, fault, quoted};
use crate::SourceErrorKind as Kind;
use crate::error::Result;
use crate::syntax::Syntax;

/// Every name that the patch declares, so that it can be renamed like the library's.
pub(super) const OWN_NAMES: &str = "let gobo_coordinate; let gobo_pixel; let gobo_projected; let gobo_at; \
    let gobo_each; let gobo_sum; let gobo_n; let gobo_l; let gobo_v; let gobo_light; fn gobo_lit; \
    fn gobo_painted; fn gobo_locals() { let value; let albedo; let light; let projected; let coat; \
    let result; let color; let base; }";

/// WGSL with a `$` for each piece of the material's own text, and those pieces.
pub(super) type Template = (String, Vec<String>);

/// What the light is added to.
pub(super) struct Target {
    /// `None` for the returned value.
    pub variable: Option<String>,
    wgsl_type: String,
    /// From a value of that type to its colour.
    path: String,
    color: ColorType,
}

/// Where the albedo comes from.
#[derive(Clone, Copy)]
pub(super) enum Albedo<'a> {
    /// The colour that the light is added to.
    Color,
    /// A local, which is painted in place before the material's own lighting reads it.
    Local(&'a Target),
    Expression,
}

impl Target {
    pub fn new(patch: &Patch, material: &Material<'_>, syntax: &Syntax<'_>) -> Result<Self> {
        if let Some(name) = &patch.variable {
            return Self::local(name, material, syntax);
        }
        let (path, color) = material.output(patch, syntax)?;
        let wgsl_type =
            expression::join(&syntax.tokens[material.definitions[0].return_type.clone()]);
        Ok(Self { variable: None, wgsl_type, path, color })
    }

    pub fn local(name: &str, material: &Material<'_>, syntax: &Syntax<'_>) -> Result<Self> {
        let function = &material.definitions[0];
        let color = material.color_local(name).ok_or_else(|| {
            let declared = syntax.locals(function).find(|local| syntax.text(local.name) == name);
            let locals = quoted(syntax.locals(function).map(|local| syntax.text(local.name)));
            let message = format!("`{name}` must be a `let` or `var` of the entry point, and a float vec3 or vec4\nits variables: {locals}");
            fault(syntax, Kind::Join, declared.map_or(function.name, |local| local.name), message)
        })?;
        Ok(Self {
            variable: Some(name.to_owned()),
            wgsl_type: color.wgsl(),
            path: String::new(),
            color,
        })
    }

    /// A function that takes such a value, changes its `color` by `steps`, and returns it.
    fn function(&self, name: &str, parameters: &str, steps: &[&str]) -> Template {
        let scalar = self.color.scalar;
        let steps: String = steps.iter().map(|step| format!("    {step};\n")).collect();
        let writes = ["r", "g", "b"]
            .map(|channel| format!("    result$.{channel} = {scalar}(color.{channel});\n"))
            .concat();
        let text = format!(
            "fn {name}(value: $, {parameters}) -> $ {{\n    var color = vec3f(value$.rgb);\n\
             {steps}    var result = value;\n{writes}    return result;\n}}\n\n"
        );
        let holes = [&self.wgsl_type; 2].into_iter().chain([&self.path; 4]);
        (text, holes.cloned().collect())
    }
}

pub(super) fn functions(target: &Target, albedo: Albedo<'_>, projectors: bool) -> Vec<Template> {
    let (parameter, lit_steps): (&str, &[&str]) = match (&albedo, projectors) {
        (Albedo::Color, false) => ("", &["let base = color"]),
        (Albedo::Color, true) => {
            ("", &["color = gobo_paint(projected.lit, color)", "let base = color"])
        }
        (Albedo::Expression, true) => (
            ", albedo: vec3f",
            &[
                "color = gobo_repaint(projected.lit, color, albedo)",
                "let base = gobo_paint(projected.lit, albedo)",
            ],
        ),
        _ => (", albedo: vec3f", &["let base = albedo"]),
    };
    let (projected, unlit_steps): (&str, &[&str]) = match projectors {
        true => (", projected: GoboProjected", &["color = gobo_paint(projected.unlit, color)"]),
        false => ("", &[]),
    };
    let steps = [lit_steps, &["color = gobo_add_light(color, base, light)"], unlit_steps].concat();
    let mut functions = vec![
        ("\n\n// Everything from here on was added by gobo.\n\n".to_owned(), Vec::new()),
        target.function("gobo_lit", &format!("light: GoboReflected{parameter}{projected}"), &steps),
    ];
    if let Albedo::Local(local) = albedo {
        functions.push(local.function(
            "gobo_painted",
            "coat: GoboPaint",
            &["color = gobo_paint(coat, color)"],
        ));
    }
    functions
}
