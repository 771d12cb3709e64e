//! What the doubling asks of a multiplier.

/// `weights[0] · a² + weights[1] · b² + constant`
#[derive(Clone, Copy, Debug)]
pub struct SquareSum {
    pub weights: [i32; 2],
    pub constant: i32,
}

/// A step from the pair (a, b). No result may be negative.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    /// a and b become these sums.
    SquareSums([SquareSum; 2]),
    /// a becomes ab plus this; b is lost.
    Product(i32),
    /// a becomes a² plus this; b is lost.
    Square(i32),
}

/// What the last step will leave.
#[derive(Clone, Copy)]
pub struct Goal {
    /// At least the bits of a result, and those of its two factors together.
    pub bits: u64,
    /// One or two.
    pub results: usize,
}
