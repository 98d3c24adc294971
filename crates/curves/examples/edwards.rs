//! The j-invariant of an Edwards curve, and a point of order 4 on it.

use manin_curves::{Context, Curve, Place, Point, Request};

fn main() -> Result<(), manin_curves::Error> {
    let curve = Curve::parse("x^2 + y^2 = 1 + 5x^2*y^2", &Context::new())?;
    let place = |x, y| Ok::<_, manin_curves::Error>(Place::finite(Point::parse(x)?, Point::parse(y)?));
    let mut request = Request::default();
    request.divisor = Some(vec![(1, place("1", "0")?), (-1, place("0", "1")?)]);
    let jacobian = curve.jacobian(&request)?;
    println!("j = {:?}", jacobian.j_invariant.map(|j| j.to_f64()));
    for coordinate in jacobian.abel_jacobi.iter().flat_map(|image| &image.coordinates) {
        println!("{:.6} of a period", coordinate.as_ball().to_f64()[0]);
    }
    Ok(())
}
