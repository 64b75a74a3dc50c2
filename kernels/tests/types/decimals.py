"""Reads lines of a precision, an operation and three numbers, and prints each result as m and e of m*10^e."""

import decimal
import sys

METHODS = {"sub": "subtract", "mul": "multiply", "div": "divide", "log": "ln", "neg": "minus"}
ROUNDINGS = {
    "floor": decimal.ROUND_FLOOR,
    "ceil": decimal.ROUND_CEILING,
    "trunc": decimal.ROUND_DOWN,
    "rint": decimal.ROUND_HALF_EVEN,
    "round": decimal.ROUND_HALF_UP,
}
OPERANDS = {"add": 2, "sub": 2, "mul": 2, "div": 2, "compare": 2, "fma": 3}
EXACT = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)

for line in sys.stdin:
    digits, operation, *words = line.split()
    context = decimal.Context(prec=int(digits))
    numbers = [decimal.Decimal(word) for word in words[: OPERANDS.get(operation, 1)]]
    try:
        if operation in ROUNDINGS:
            result = numbers[0].to_integral_value(ROUNDINGS[operation])
        else:
            result = getattr(context, METHODS.get(operation, operation))(*numbers)
        exponent = result.as_tuple().exponent
        print(int(result.scaleb(-exponent, EXACT)), exponent)
    except (ArithmeticError, TypeError):
        print("none")
