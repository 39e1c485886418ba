;; The loops that every value passes through, two doubles or sixteen bytes at a time.
;; Addresses are in bytes. Each loop may run up to 32 bytes past its end, for which its caller leaves room.
(module
  (import "env" "memory" (memory 1))

  ;; Interleaves the two halves of some bytes.
  (func (export "zip") (param $from i32) (param $half i32) (param $to i32)
    (local $end i32) (local $a v128) (local $b v128)
    (local.set $end (i32.add (local.get $from) (local.get $half)))
    (loop $next
      (local.set $a (v128.load (local.get $from)))
      (local.set $b (v128.load (i32.add (local.get $from) (local.get $half))))
      (v128.store (local.get $to)
        (i8x16.shuffle 0 16 1 17 2 18 3 19 4 20 5 21 6 22 7 23 (local.get $a) (local.get $b)))
      (v128.store offset=16 (local.get $to)
        (i8x16.shuffle 8 24 9 25 10 26 11 27 12 28 13 29 14 30 15 31 (local.get $a) (local.get $b)))
      (local.set $to (i32.add (local.get $to) (i32.const 32)))
      (br_if $next (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 16))) (local.get $end)))))

  ;; Scales the doubles from 0 to $end in place. One that is out of range, or a fill, becomes NaN.
  (func (export "unpack") (param $end i32) (param $least f64) (param $greatest f64)
    (param $fill f64) (param $otherFill f64) (param $scale f64) (param $offset f64)
    (local $at i32) (local $x v128) (local $low v128) (local $high v128) (local $one v128) (local $other v128)
    (local $times v128) (local $plus v128) (local $none v128)
    (local.set $low (f64x2.splat (local.get $least)))
    (local.set $high (f64x2.splat (local.get $greatest)))
    (local.set $one (f64x2.splat (local.get $fill)))
    (local.set $other (f64x2.splat (local.get $otherFill)))
    (local.set $times (f64x2.splat (local.get $scale)))
    (local.set $plus (f64x2.splat (local.get $offset)))
    (local.set $none (v128.const f64x2 nan nan))
    (loop $next
      (local.set $x (v128.load (local.get $at)))
      (v128.store (local.get $at)
        (v128.bitselect
          (f64x2.add (f64x2.mul (local.get $x) (local.get $times)) (local.get $plus))
          (local.get $none)
          (v128.and
            (v128.and (f64x2.ge (local.get $x) (local.get $low)) (f64x2.le (local.get $x) (local.get $high)))
            (v128.and (f64x2.ne (local.get $x) (local.get $one)) (f64x2.ne (local.get $x) (local.get $other))))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end)))))

  ;; The same, four at a time, from floats or 16-bit integers at $from into doubles at $to. Both are exact as floats.
  (func (export "unpackSingles") (param $from i32) (param $areShorts i32) (param $to i32) (param $end i32)
    (param $least f32) (param $greatest f32) (param $fill f32) (param $otherFill f32)
    (param $scale f64) (param $offset f64)
    (local $x v128) (local $low v128) (local $high v128) (local $one v128) (local $other v128)
    (local $times v128) (local $plus v128)
    (local.set $low (f32x4.splat (local.get $least)))
    (local.set $high (f32x4.splat (local.get $greatest)))
    (local.set $one (f32x4.splat (local.get $fill)))
    (local.set $other (f32x4.splat (local.get $otherFill)))
    (local.set $times (f64x2.splat (local.get $scale)))
    (local.set $plus (f64x2.splat (local.get $offset)))
    (loop $next
      (if (local.get $areShorts)
        (then
          (local.set $x (f32x4.convert_i32x4_s (v128.load16x4_s (local.get $from))))
          (local.set $from (i32.add (local.get $from) (i32.const 8))))
        (else
          (local.set $x (v128.load (local.get $from)))
          (local.set $from (i32.add (local.get $from) (i32.const 16)))))
      ;; A float of all ones is NaN.
      (local.set $x
        (v128.or (local.get $x)
          (v128.or
            (v128.or (f32x4.lt (local.get $x) (local.get $low)) (f32x4.gt (local.get $x) (local.get $high)))
            (v128.or (f32x4.eq (local.get $x) (local.get $one)) (f32x4.eq (local.get $x) (local.get $other))))))
      (v128.store (local.get $to)
        (f64x2.add (f64x2.mul (f64x2.promote_low_f32x4 (local.get $x)) (local.get $times)) (local.get $plus)))
      (v128.store offset=16 (local.get $to)
        (f64x2.add
          (f64x2.mul
            (f64x2.promote_low_f32x4
              (i8x16.shuffle 8 9 10 11 12 13 14 15 8 9 10 11 12 13 14 15 (local.get $x) (local.get $x)))
            (local.get $times))
          (local.get $plus)))
      (br_if $next (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 32))) (local.get $end)))))

  ;; A run is three addresses: of its first value, of its first weight, and just past its last value.
  ;; NaN is no value. Results are written as pairs, whose two halves the caller joins.

  ;; The first value of the runs, or NaN.
  (func (export "first") (param $run i32) (param $lastRun i32) (result f64)
    (local $at i32) (local $x f64)
    (loop $runs
      (local.set $at (i32.load (local.get $run)))
      (loop $cells
        (local.set $x (f64.load (local.get $at)))
        (if (f64.eq (local.get $x) (local.get $x)) (then (return (local.get $x))))
        (br_if $cells
          (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (i32.load offset=8 (local.get $run)))))
      (br_if $runs (i32.lt_u (local.tee $run (i32.add (local.get $run) (i32.const 12))) (local.get $lastRun))))
    (f64.const nan))

  ;; Writes Σw, Σw(x − origin) and the count at 0, 16 and 32.
  (func (export "sum") (param $run i32) (param $lastRun i32) (param $origin f64)
    (local $at i32) (local $weightAt i32) (local $end i32)
    (local $about v128) (local $x v128) (local $has v128) (local $w v128)
    (local $weight v128) (local $total v128) (local $count v128)
    (local.set $about (f64x2.splat (local.get $origin)))
    (loop $runs
      (local.set $at (i32.load (local.get $run)))
      (local.set $weightAt (i32.load offset=4 (local.get $run)))
      (local.set $end (i32.load offset=8 (local.get $run)))
      (loop $cells
        (local.set $x (v128.load (local.get $at)))
        (local.set $at (i32.add (local.get $at) (i32.const 16)))
        (local.set $has (f64x2.eq (local.get $x) (local.get $x)))
        (if (i32.gt_u (local.get $at) (local.get $end))
          (then (local.set $has (v128.and (local.get $has) (v128.const i64x2 -1 0)))))
        (local.set $w (v128.and (v128.load (local.get $weightAt)) (local.get $has)))
        (local.set $weight (f64x2.add (local.get $weight) (local.get $w)))
        (local.set $total
          (f64x2.add (local.get $total)
            (f64x2.mul (local.get $w) (v128.and (f64x2.sub (local.get $x) (local.get $about)) (local.get $has)))))
        (local.set $count (i64x2.sub (local.get $count) (local.get $has)))
        (local.set $weightAt (i32.add (local.get $weightAt) (i32.const 16)))
        (br_if $cells (i32.lt_u (local.get $at) (local.get $end))))
      (br_if $runs (i32.lt_u (local.tee $run (i32.add (local.get $run) (i32.const 12))) (local.get $lastRun))))
    (v128.store (i32.const 0) (local.get $weight))
    (v128.store (i32.const 16) (local.get $total))
    (v128.store (i32.const 32)
      (f64x2.convert_low_i32x4_u
        (i8x16.shuffle 0 1 2 3 8 9 10 11 0 1 2 3 8 9 10 11 (local.get $count) (local.get $count)))))

  ;; Writes Σw(x − mean)², the least and the greatest at 0, 16 and 32.
  (func (export "spread") (param $run i32) (param $lastRun i32) (param $mean f64)
    (local $at i32) (local $weightAt i32) (local $end i32)
    (local $about v128) (local $x v128) (local $off v128)
    (local $spread v128) (local $least v128) (local $greatest v128)
    (local.set $about (f64x2.splat (local.get $mean)))
    (local.set $least (v128.const f64x2 inf inf))
    (local.set $greatest (v128.const f64x2 -inf -inf))
    (loop $runs
      (local.set $at (i32.load (local.get $run)))
      (local.set $weightAt (i32.load offset=4 (local.get $run)))
      (local.set $end (i32.load offset=8 (local.get $run)))
      (loop $cells
        (local.set $x (v128.load (local.get $at)))
        (local.set $at (i32.add (local.get $at) (i32.const 16)))
        (if (i32.gt_u (local.get $at) (local.get $end))
          (then (local.set $x (v128.or (local.get $x) (v128.const i64x2 0 -1)))))
        (local.set $off (f64x2.sub (local.get $x) (local.get $about)))
        (local.set $spread
          (f64x2.add (local.get $spread)
            (v128.and
              (f64x2.mul (f64x2.mul (v128.load (local.get $weightAt)) (local.get $off)) (local.get $off))
              (f64x2.eq (local.get $x) (local.get $x)))))
        ;; pmin and pmax keep their first operand where the second is NaN.
        (local.set $least (f64x2.pmin (local.get $least) (local.get $x)))
        (local.set $greatest (f64x2.pmax (local.get $greatest) (local.get $x)))
        (local.set $weightAt (i32.add (local.get $weightAt) (i32.const 16)))
        (br_if $cells (i32.lt_u (local.get $at) (local.get $end))))
      (br_if $runs (i32.lt_u (local.tee $run (i32.add (local.get $run) (i32.const 12))) (local.get $lastRun))))
    (v128.store (i32.const 0) (local.get $spread))
    (v128.store (i32.const 16) (local.get $least))
    (v128.store (i32.const 32) (local.get $greatest))))
