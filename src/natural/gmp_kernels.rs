//! The choice of GMP's inner loops on x86-64, by the CPU's features.
//!
//! GMP 6.3.0 chooses by model number, in `mpn/x86_64/fat/fat.c`. It gives any CPU that it does not
//! know its generic loops, and on Broadwell and Skylake it looks for BMI2 in the wrong leaf of
//! CPUID. Its choice is a table of functions, so we let it choose, and then replace some entries.

use std::ffi::{CStr, c_long};

use gmp_mpfr_sys::gmp;

use crate::simd::cpuid::{self, Features};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kernels {
    /// These use MULX, ADCX and ADOX. GMP's own builds for Zen 3 take them too.
    Broadwell,
    /// For Zen 1 and Zen 2.
    Zen,
}

/// None where GMP knows the CPU well enough.
fn choose(cpu: Features) -> Option<Kernels> {
    // Some Pentiums claim BMI2 and lack it. None of those claims AVX2.
    (cpu.has_bmi2() && cpu.has_adx() && cpu.has_avx2()).then_some(
        if cpu.has_sse4a() && !cpu.has_vaes() { Kernels::Zen } else { Kernels::Broadwell },
    )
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
    // SAFETY: GMP's version is a constant C string.
    let is_known = unsafe { CStr::from_ptr(gmp::version) } == c"6.3.0";
    if let Some(kernels) = choose(cpuid::features()).filter(|_| is_known) {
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
    fn each_cpu_gets_its_kernels() {
        use Kernels::{Broadwell, Zen};
        let (intel, amd) = (0x121, 0x35c2_33ff);
        for (name, leaf_7, extended, expected) in [
            ("Sandy Bridge", [0, 0], 1, None),
            ("Haswell", [0x27ab, 0], 0x21, None),
            ("Pentium G4400", [0x0294_6787, 0], intel, None),
            ("Broadwell", [0x021c_27ab, 0], intel, Some(Broadwell)),
            ("Skylake", [0x029c_6fbf, 0], intel, Some(Broadwell)),
            ("Ice Lake", [0xf2bf_27ef, 0x4040_5f4e], intel, Some(Broadwell)),
            ("Alder Lake", [0x239c_a7eb, 0x98c0_07ac], intel, Some(Broadwell)),
            ("Excavator", [0x1a9, 0], amd, None),
            ("Zen 1", [0x209c_01a9, 0], amd, Some(Zen)),
            ("Zen 2", [0x219c_91a9, 0x40_0004], amd, Some(Zen)),
            ("Zen 3", [0x219c_97a9, 0x40_068c], amd, Some(Broadwell)),
            ("Zen 5", [0xf1bf_97ab, 0x1940_5fce], amd, Some(Broadwell)),
        ] {
            assert_eq!(choose(Features { leaf_7, extended }), expected, "{name}");
        }
    }

    #[test]
    fn the_layout_is_that_of_this_gmp() {
        // SAFETY: GMP's version is a constant C string.
        assert_eq!(unsafe { CStr::from_ptr(gmp::version) }, c"6.3.0", "review `Table`");
    }
}
