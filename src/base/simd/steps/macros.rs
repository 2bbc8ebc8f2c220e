//! What the forms of the steps are written with.

/// Methods that are made of intrinsics.
macro_rules! steps {
    ($(fn $name:ident($self:ident, $($argument:ident: $type:ty),*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, reason = "most of WebAssembly's intrinsics are safe")]
        fn $name($self, $($argument: $type),*) -> $output {
            // SAFETY: `self` proves the instruction set. Loads stay inside the arrays given, and only
            // numbers are transmuted.
            unsafe { $body }
        }
    )*};
}

/// Steps that do the same to both halves of two rows, where a register holds half a row.
macro_rules! in_halves {
    ($($name:ident: $intrinsic:ident),*) => {
        steps! {$(
            fn $name(self, a: Self::Row, b: Self::Row) -> Self::Row {
                [$intrinsic(a[0], b[0]), $intrinsic(a[1], b[1])]
            }
        )*}
    };
}

pub(super) use {in_halves, steps};
