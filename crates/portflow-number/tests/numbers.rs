//! Amounts against plain big fractions, and the edges of each integer width.

use num_bigint::BigInt;
use num_rational::BigRational;
use portflow_number::scaled::{Scale, Weight, Width};
use portflow_number::{Amount, Interval, NumberError, with_weight};

fn amount(text: &str) -> Amount {
    text.parse().unwrap()
}

#[test]
fn text_is_read_and_written_exactly() {
    for (text, written) in [
        ("0", "0"),
        ("-0.0", "0"),
        (" +12.50 ", "12.5"),
        (".5", "0.5"),
        ("5.", "5"),
        ("-0.001", "-0.001"),
        ("1.49999e+006", "1499990"),
        ("25E-3", "0.025"),
        ("1e-20", "0.00000000000000000001"),
        ("1e20", "100000000000000000000"),
        ("9999999999999999999e18", "9999999999999999999000000000000000000"),
        ("999999.0000000000000000000000", "999999"),
        (".00000000000000000000000", "0"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("50/3", "50/3"),
        ("-2/6", "-1/3"),
        ("1/8", "0.125"),
        ("1.5 / -0.5", "-3"),
        ("Inf", "inf"),
        ("-INFINITY", "-inf"),
    ] {
        assert_eq!(amount(text).to_string(), written, "{text}");
        assert_eq!(amount(text), amount(written), "{text}");
        assert_eq!(amount(text).is_decimal(), !written.contains(['/', 'i']), "{text}");
    }
    assert_eq!(format!("{:>6.1}|{:<5}|", amount("-1.25"), amount("1/3")), " -1.25|1/3  |");
}

#[test]
fn bad_text_names_its_cause() {
    for text in
        ["", "-", ".", "-.", "1.2.3", "1e", "e5", "1,5", "0x10", "--1", "1/2/3", "inf/2", "١"]
    {
        assert_eq!(text.parse::<Amount>(), Err(NumberError::Malformed), "{text}");
    }
    assert_eq!("NaN".parse::<Amount>(), Err(NumberError::NotANumber));
    assert_eq!("1/0".parse::<Amount>(), Err(NumberError::ZeroDenominator));
    assert_eq!("1e99999999999".parse::<Amount>(), Err(NumberError::ExponentTooLarge));
    assert_eq!("1e-1001".parse::<Amount>(), Err(NumberError::ExponentTooLarge));
    assert_eq!("7".repeat(10_001).parse::<Amount>(), Err(NumberError::TooManyDigits));
}

#[test]
fn a_float_means_its_shortest_spelling() {
    assert_eq!(Amount::try_from(0.1), Ok(amount("0.1")));
    assert_eq!(Amount::try_from(0.1_f32), Ok(amount("0.1")));
    assert_eq!(Amount::try_from(f64::NEG_INFINITY), Ok(Amount::NEG_INFINITY));
    assert_eq!(Amount::try_from(f64::NAN), Err(NumberError::NotANumber));
    assert_eq!(Amount::try_from(f64::MAX).unwrap().to_f64(), f64::MAX);
}

#[test]
fn arithmetic_matches_big_fractions() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut draw = || {
        let numerator = BigInt::from(rng.i128(..) >> rng.u32(55..128));
        let denominator = BigInt::from(10).pow(rng.u32(0..21)) * [1, 1, 1, 2, 3][rng.usize(..5)];
        BigRational::new(numerator, denominator)
    };
    for _ in 0..5_000 {
        let (x, y) = (draw(), draw());
        let (a, b) = (Amount::from(x.clone()), Amount::from(y.clone()));
        assert_eq!(a.to_ratio(), Some(x.clone()));
        assert_eq!(amount(&a.to_string()), a);
        assert_eq!(a.cmp(&b), x.cmp(&y));
        assert_eq!(a.checked_add(&b), Some((&x + &y).into()));
        assert_eq!(a.checked_sub(&b), Some((&x - &y).into()));
        assert_eq!(a.checked_mul(&b), Some((&x * &y).into()));
    }
}

#[test]
fn long_fractions_stay_in_lowest_terms() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut integer = || {
        let word =
            |rng: &mut fastrand::Rng| [rng.u64(..), rng.u64(..), 0, u64::MAX][rng.usize(..4)];
        let words: Vec<u64> = (0..rng.usize(..7)).map(|_| word(&mut rng)).collect();
        words
            .into_iter()
            .fold(BigInt::from(rng.u64(1..) >> rng.u32(..64) | 1), |all, it| (all << 64) + it)
    };
    for round in 0..600 {
        let (shared, sign) = (integer(), 1 - round % 3);
        let x = BigRational::new(integer() * sign, integer() * &shared);
        let y = match round % 4 {
            0 => BigRational::new(integer() * &shared, integer()),
            1 => BigRational::new(integer(), integer()) - &x,
            _ => BigRational::new(integer(), integer() * &shared),
        };
        let (a, b) = (Amount::from(x.clone()), Amount::from(y.clone()));
        let terms = |ratio: BigRational| (ratio.numer().clone(), ratio.denom().clone());
        assert_eq!(terms((&a + &b).to_ratio().unwrap()), terms(&x + &y), "{round}");
        assert_eq!(terms((&a * &b).to_ratio().unwrap()), terms(&x * &y), "{round}");
        assert_eq!((a.cmp(&b), &a - &a), (x.cmp(&y), Amount::ZERO), "{round}");
    }
}

#[test]
fn infinities_order_and_add() {
    assert!(Amount::NEG_INFINITY < amount("-1e100") && amount("1e100") < Amount::INFINITY);
    assert_eq!(Amount::INFINITY.checked_add(&amount("-3")), Some(Amount::INFINITY));
    assert_eq!(Amount::INFINITY.checked_sub(&Amount::INFINITY), None);
    assert_eq!(Amount::INFINITY.checked_mul(&Amount::ZERO), None);
    assert_eq!(Interval::new(Amount::INFINITY, Amount::INFINITY), Err(NumberError::NoFiniteValue));
    assert!(Interval::new(amount("2"), amount("1")).is_err());
}

#[test]
fn the_width_steps_up_exactly_at_its_limit() {
    for (bits, narrow, wide) in [
        (24, Width::I32, Width::I64),
        (56, Width::I64, Width::I128),
        (120, Width::I128, Width::Big),
    ] {
        for (total, width) in [((1_i128 << bits) - 1, narrow), (1 << bits, wide)] {
            let amounts = [Amount::from(total - 5), Amount::from(-5), Amount::INFINITY];
            let scale = Scale::of(&amounts).unwrap();
            assert_eq!(scale.width(), width);
            with_weight!(width, W => {
                let units = scale.units::<W>().unwrap();
                let [big, small, infinite] = amounts.each_ref().map(|amount| units.weight(amount));
                assert_eq!(units.amount(&big.minus(&small)), total.into());
                assert_eq!(units.amount(&infinite.minus(&big).plus(&small)), Amount::INFINITY);
                let many = (0..64).fold(W::ZERO, |sum, _| sum.plus(units.ceiling()));
                assert!(many > infinite);
            });
        }
    }
}

#[test]
fn amounts_of_mixed_places_scale_and_read_back_at_every_width() {
    for texts in [
        ["0", "-12", "inf", "-inf", "300"],
        ["1.5", "-0.025", "inf", "40", "0.1"],
        ["900000000000000000", "0.001", "-inf", "-7", "2.50"],
        ["1/3", "0.5", "inf", "-4", "1e40"],
    ] {
        let amounts = texts.map(amount);
        let scale = Scale::of(&amounts).unwrap();
        let widths = [Width::I32, Width::I64, Width::I128, Width::Big];
        for width in widths.into_iter().filter(|&width| width >= scale.width()) {
            with_weight!(width, W => {
                let units = scale.units::<W>().unwrap();
                assert_eq!(units.amounts(&amounts.each_ref().map(|it| units.weight(it))), amounts);
            });
        }
    }
}

#[test]
fn a_runaway_denominator_is_refused() {
    let amounts: Vec<Amount> = (2..10_000).map(|n| amount(&format!("1/{n}"))).collect();
    assert_eq!(Scale::of(&amounts), Err(NumberError::DenominatorTooLarge));
}

#[test]
fn a_decimal_becomes_the_nearest_float() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..20_000 {
        let near_the_limit = (1 << 53) + rng.i64(-9..=9);
        let digits = if round % 4 == 0 { near_the_limit } else { rng.i64(..) >> rng.u8(..63) };
        let text = format!("{digits}e-{}", rng.u8(..=20));
        assert_eq!(amount(&text).to_f64(), text.parse::<f64>().unwrap(), "{text}");
    }
}
