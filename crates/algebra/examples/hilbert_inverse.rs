//! Inverts a Hilbert matrix modulo primes, and lifts the result to Q.

use manin_algebra::{Context, Error, Image, Matrix, lift};

const SIZE: u32 = 5;

fn main() -> Result<(), Error> {
    let lifted = lift(&Context::new(), "inverse", &SIZE, |draw| {
        let field = draw.field();
        let entries = (0..SIZE * SIZE).map(|k| field.inverse(k / SIZE + k % SIZE + 1).ok_or(Error::Unlucky));
        let inverse =
            Matrix::new(field, SIZE as usize, entries.collect::<Result<_, _>>()?)?.inverse().ok_or(Error::Unlucky)?;
        let mut image = Image::new(Vec::new());
        image.push(inverse.entries().iter().copied());
        Ok(image)
    })?;
    for row in lifted.into_numbers()[0].chunks(SIZE as usize) {
        println!("{}", row.iter().map(|entry| format!("{:>9}", entry.to_string())).collect::<String>());
    }
    Ok(())
}
