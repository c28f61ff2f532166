//! Unfolds the symmetry that a file implies by where its horizontal angles stop.

use crate::photometry::PhotometricType;

/// A horizontal angle, and the file's column that holds its values.
type Plane = (f32, usize);

pub(super) fn unfold(
    photometric_type: PhotometricType,
    written: &[f32],
) -> Result<Vec<Plane>, String> {
    let planes: Vec<Plane> = written.iter().copied().zip(0..).collect();
    let (first, last) = (written[0], written[written.len() - 1]);
    if photometric_type != PhotometricType::C {
        return match (first, last) {
            _ if first == last => {
                Err("a type A or B table needs at least two horizontal angles".into())
            }
            (0.0, _) => Ok(planes[1..]
                .iter()
                .rev()
                .map(|&(angle, column)| (-angle, column))
                .chain(planes.clone())
                .collect()),
            _ => Ok(planes),
        };
    }
    match last - first {
        0.0 => Ok(vec![(first, 0), (first + 360.0, 0)]),
        90.0 => Ok(mirrored(mirrored(planes))),
        180.0 => Ok(mirrored(planes)),
        360.0 => Ok(planes),
        // The last plane is often left out, being the same as the first.
        180.0..360.0 => Ok(planes.into_iter().chain([(first + 360.0, 0)]).collect()),
        _ => Err(format!("horizontal angles from {first} to {last} imply no known symmetry")),
    }
}

/// The planes followed by their reflection in the last.
fn mirrored(mut planes: Vec<Plane>) -> Vec<Plane> {
    let mirror = planes[planes.len() - 1].0;
    let reflection: Vec<Plane> = planes
        .iter()
        .rev()
        .skip(1)
        .map(|&(angle, column)| (2.0 * mirror - angle, column))
        .collect();
    planes.extend(reflection);
    planes
}
