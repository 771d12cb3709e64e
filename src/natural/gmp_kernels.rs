//! The choice of GMP's inner loops on x86-64, by the CPU's features.
//!
//! GMP 6.3.0 chooses by model number, in `mpn/x86_64/fat/fat.c`. It gives any CPU that it does not
//! know its generic loops, and on Broadwell and Skylake it looks for BMI2 in the wrong leaf of
//! CPUID. Its choice is a table of functions, so we let it choose, and then replace some entries.

use std::ffi::c_long;

use super::mpz::gmp_version;

enum Kernels {
    /// These use MULX, ADCX and ADOX. GMP's own builds for Zen 3 take them too.
    Broadwell,
    /// These suit Zen 1 and Zen 2.
    Zen,
}

/// The kernels for this CPU, unless GMP knows it well enough.
fn choose() -> Option<Kernels> {
    use std::arch::is_x86_feature_detected as has;
    // Some Pentiums claim BMI2 and lack it. None of those claims AVX2.
    (has!("bmi2") && has!("adx") && has!("avx2")).then_some(if has!("sse4a") && !has!("vaes") {
        Kernels::Zen
    } else {
        Kernels::Broadwell
    })
}

/// `struct cpuvec_t`, in `gmp-impl.h`.
#[repr(C)]
struct Table {
    functions: [unsafe extern "C" fn(); 37],
    /// Where Toom-22 and Toom-33 take over, for products and then for squares.
    thresholds: [c_long; 4],
}

unsafe extern "C" {
    static mut __gmpn_cpuvec: Table;
    fn __gmpn_cpuvec_init();
}

/// # Safety
/// No thread may be inside GMP.
pub unsafe fn install() {
    let is_known = gmp_version() == c"6.3.0";
    if let Some(kernels) = choose().filter(|_| is_known) {
        // SAFETY: the CPU runs them, this is the table's layout, and the caller has it alone.
        unsafe {
            __gmpn_cpuvec_init();
            replace(&raw mut __gmpn_cpuvec, kernels);
        }
    }
}

/// # Safety
/// The table is valid to write.
unsafe fn replace(table: *mut Table, kernels: Kernels) {
    // SAFETY: by the caller's promise.
    let table = unsafe { &mut *table };
    macro_rules! set {
        ($($slot:literal => $function:ident),*) => {{
            unsafe extern "C" {
                $(fn $function();)*
            }
            $(table.functions[$slot] = $function;)*
        }};
    }
    match kernels {
        Kernels::Broadwell => {
            set!(
                0 => __gmpn_add_n_coreihwl, 3 => __gmpn_addmul_1_coreibwl,
                4 => __gmpn_addmul_2_coreihwl, 25 => __gmpn_mul_1_coreihwl,
                26 => __gmpn_mul_basecase_coreibwl, 27 => __gmpn_mullo_basecase_coreibwl,
                30 => __gmpn_redc_1_coreihwl, 33 => __gmpn_sqr_basecase_coreibwl,
                34 => __gmpn_sub_n_coreihwl, 36 => __gmpn_submul_1_coreihwl
            );
            table.thresholds = [26, 73, 32, 117];
        }
        Kernels::Zen => {
            set!(
                3 => __gmpn_addmul_1_zen, 25 => __gmpn_mul_1_zen, 26 => __gmpn_mul_basecase_zen,
                27 => __gmpn_mullo_basecase_zen, 33 => __gmpn_sqr_basecase_zen,
                36 => __gmpn_submul_1_zen
            );
            table.thresholds = [16, 107, 32, 114];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_layout_is_that_of_this_gmp() {
        assert_eq!(gmp_version(), c"6.3.0", "review `Table`");
    }
}
