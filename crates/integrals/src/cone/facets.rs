//! The extreme rays of a cone that is given by inequalities: Motzkin's double description method.

use manin_algebra::{Context, Error, Limit, Result};
use num_integer::Integer;

/// A ray, with a bit for each inequality so far that it makes an equality.
#[derive(Clone)]
struct Ray {
    vector: Vec<i64>,
    tight: Vec<u64>,
}

fn dot(a: &[i64], b: &[i64]) -> i128 {
    a.iter().zip(b).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum()
}

/// The primitive vector in the direction of x·a − y·b.
pub(crate) fn cross(x: i128, a: &[i64], y: i128, b: &[i64]) -> Result<Vec<i64>> {
    let too_large = || Error::Limit { limit: Limit::Degree, allowed: i64::MAX.unsigned_abs() };
    let entry = |(&a, &b): (&i64, &i64)| x.checked_mul(a.into())?.checked_sub(y.checked_mul(b.into())?);
    let wide: Vec<i128> = a.iter().zip(b).map(entry).collect::<Option<_>>().ok_or_else(too_large)?;
    let content = wide.iter().fold(0, |content: i128, entry| if content == 1 { 1 } else { content.gcd(entry) }).max(1);
    wide.into_iter()
        .map(|entry| i64::try_from(if content == 1 { entry } else { entry / content }).map_err(|_| too_large()))
        .collect()
}

/// The extreme rays of the vectors u with ⟨u, c⟩ ≥ 0 for each constraint c, modulo the lines among them.
pub(crate) fn extreme_rays(dimension: usize, constraints: &[Vec<i64>], context: &Context) -> Result<Vec<Vec<i64>>> {
    let mut lines: Vec<Vec<i64>> =
        (0..dimension).map(|i| (0..dimension).map(|j| i64::from(i == j)).collect()).collect();
    let mut rays: Vec<Ray> = Vec::new();
    let mut so_far = vec![0; constraints.len().div_ceil(64)];
    for (index, constraint) in constraints.iter().enumerate() {
        context.check()?;
        if let Some(place) = lines.iter().position(|line| dot(line, constraint) != 0) {
            // One line becomes a ray. All else is moved along it into the hyperplane.
            let line = lines.swap_remove(place);
            let slope = dot(&line, constraint);
            let line: Vec<i64> = line.iter().map(|entry| entry * slope.signum() as i64).collect();
            for vector in lines.iter_mut().chain(rays.iter_mut().map(|ray| &mut ray.vector)) {
                *vector = cross(slope.abs(), vector, dot(vector, constraint), &line)?;
            }
            rays.push(Ray { vector: line, tight: so_far.clone() });
        } else {
            rays = cut(rays, constraint, dimension - lines.len(), context)?;
        }
        for ray in rays.iter_mut().filter(|ray| dot(&ray.vector, constraint) == 0) {
            ray.tight[index / 64] |= 1 << (index % 64);
        }
        so_far[index / 64] |= 1 << (index % 64);
    }
    Ok(rays.into_iter().map(|ray| ray.vector).collect())
}

/// The rays on the good side of a hyperplane, and one where it meets each edge of a cone of some dimension.
fn cut(rays: Vec<Ray>, constraint: &[i64], dimension: usize, context: &Context) -> Result<Vec<Ray>> {
    let values: Vec<i128> = rays.iter().map(|ray| dot(&ray.vector, constraint)).collect();
    let mut new = Vec::new();
    for (outside, &below) in rays.iter().zip(&values).filter(|(_, value)| **value < 0) {
        context.check()?;
        Limit::Points.check((rays.len() + new.len()) as u128, context.limits().points)?;
        for (inside, &above) in rays.iter().zip(&values).filter(|(_, value)| **value > 0) {
            let shared = || inside.tight.iter().zip(&outside.tight).map(|(a, b)| a & b);
            // Two rays span an edge if enough inequalities are tight on both, and on no third.
            let holds_face = |ray: &&Ray| shared().zip(&ray.tight).all(|(face, own)| face & !own == 0);
            if shared().map(|word| word.count_ones() as usize).sum::<usize>() + 2 >= dimension
                && rays.iter().filter(holds_face).nth(2).is_none()
            {
                new.push(Ray {
                    vector: cross(above, &outside.vector, below, &inside.vector)?,
                    tight: shared().collect(),
                });
            }
        }
    }
    new.extend(rays.into_iter().zip(values).filter(|(_, value)| *value >= 0).map(|(ray, _)| ray));
    Ok(new)
}
