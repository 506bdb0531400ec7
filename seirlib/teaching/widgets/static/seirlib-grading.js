// Grade an answer against an exercise's key. The same as seirlib/teaching/exercises/grading.py.
(() => {
  "use strict";
  const { MAX_LENGTH, ParseError, meanings, read, spell, spellNumber, withoutWords } = seirlib;
  const { abs } = Math;
  const EPS = 2 ** -52;
  const UNDEFINED = [NaN, NaN];
  const CONSTANTS = { e: Math.E, pi: Math.PI };
  const EXTREME = 230;
  const PLAUSIBLE = 10;
  const LOOSE = 0.01;
  const outcome = (status, message, reading = "", mistakes = []) => ({ status, message, reading, mistakes });
  const trim = (text) => text.replace(/^[ \t\r\n\u00a0]+/, "").replace(/(?<![ \t\r\n\u00a0])[ \t\r\n\u00a0]+$/, "");

  function grade(key, answer) {
    if (key.kind === "choice") return choice(key, [answer ?? []].flat());
    const text = trim(String(answer ?? ""));
    if (!text) return outcome("unreadable", `Type a ${key.kind} first.`);
    try {
      return key.kind === "number" ? number(key, text) : formula(key, text);
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      return outcome("unreadable", `This cannot be read: ${error.message}.`);
    }
  }

  // Whether typed text can be read, and how or why not. The key needs no answer for this.
  function readBack(key, typed) {
    const text = trim(typed);
    try {
      if (key.kind === "formula") return [true, spell(read(text, key.symbols))];
      const [first, other] = valuesOf(text, key.unit).map(spellNumber);
      if (other) throw new ParseError(`does ${text} mean ${first} or ${other}? Type one of those`);
      return [true, `${first} ${key.unit}`.trim()];
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      return [false, `This cannot be read: ${error.message}.`];
    }
  }

  // A value and a bound on its rounding error.
  function evaluate(tree, values) {
    const [value, error] = compute(tree, values);
    return Number.isFinite(value) ? [value, error + EPS * abs(value) + Number.MIN_VALUE] : UNDEFINED;
  }

  function compute([kind, first, second], values) {
    switch (kind) {
      case "number":
        return [Number(first), 0];
      case "name":
        return [values.get(first) ?? CONSTANTS[first], 0];
      case "sum":
        return first.reduce(([total, error], [sign, term]) => {
          const [x, dx] = evaluate(term, values);
          total += sign === "+" ? x : -x;
          return [total, error + (dx + EPS * abs(total))];
        }, [0, 0]);
      case "product":
        return first.reduce(([total, error], [op, factor]) => {
          const [x, dx] = evaluate(factor, values);
          return op === "*"
            ? [total * x, error * abs(x) + abs(total) * dx]
            : [total / x, (error + abs(total / x) * dx) / abs(x)];
        }, [1, 0]);
      case "power":
        return power(evaluate(first, values), evaluate(second, values));
      default:
        return call(first, second.map((argument) => evaluate(argument, values)));
    }
  }

  function power([x, dx], [y, dy]) {
    if (Number.isNaN(x + y)) return UNDEFINED;
    const value = x ** y;
    return [value, x ? abs(value) * (abs(y / x) * dx + abs(Math.log(abs(x))) * dy) : 0];
  }

  function call(name, args) {
    if (args.some(([x]) => Number.isNaN(x))) return UNDEFINED;
    const [x, dx] = args[0];
    if (name === "min" || name === "max") {
      return args.sort((a, b) => a[0] - b[0] || a[1] - b[1]).at(name === "min" ? 0 : -1);
    }
    if (name === "sqrt") return power([x, dx], [0.5, 0]);
    if (name === "exp") return [Math.exp(x), Math.exp(x) * dx];
    return name === "abs" ? [abs(x), dx] : [Math.log(x), dx / x];
  }

  // Whether a power or an exponential is too large or small for floats to work with.
  function isExtreme([kind, first, second], values) {
    const within = (trees) => trees.some((tree) => isExtreme(tree, values));
    const valueOf = (tree) => evaluate(tree, values)[0];
    if (kind === "sum" || kind === "product") return within(first.map(([, term]) => term));
    if (kind === "power") {
      const x = valueOf(first);
      return (x !== 0 && abs(valueOf(second) * Math.log(abs(x))) > EXTREME) || within([first, second]);
    }
    return kind === "call" && ((first === "exp" && abs(valueOf(second[0])) > EXTREME) || within(second));
  }

  function verdict(key, reading, matches, otherwise = "Not yet.") {
    if (matches(key.answer)) return outcome("correct", "Correct.", reading);
    const i = key.wrong.findIndex(matches);
    return i < 0 ? outcome("wrong", otherwise, reading) : outcome("wrong", "Not yet.", reading, [i]);
  }

  const near = (key, x, target, slack = 1) =>
    abs(x - target) <= Math.max(key.rtol * abs(target), key.atol) * slack * (1 + 1e-9);

  // Both ways, if the value lies halfway.
  function twoFigures(value) {
    const [mantissa, exponent] = value.toExponential(9).split("e");
    const scaled = 10 * mantissa;
    return [Math.floor(scaled), Math.ceil(scaled)]
      .filter((n) => abs(n - scaled) <= 0.5 + 1e-9)
      .map((n) => Number(`${n}e${exponent - 1}`));
  }

  const roundsTo = (key, x, target) =>
    key.rtol >= LOOSE && twoFigures(target).some((y) => abs(x - y) <= 1e-12 * abs(y));

  // Within the tolerance, or else rounded correctly and unlike a guess or a listed mistake.
  function isRight(key, x) {
    if (near(key, x, key.answer)) return true;
    const isRound = abs(x).toExponential(1)[2] === "0";
    const isMistake = key.wrong.some((y) => near(key, x, y) || roundsTo(key, x, y));
    return roundsTo(key, x, key.answer) && !isRound && !isMistake;
  }

  function number(key, text) {
    const plausible = (x) => abs(key.answer) / PLAUSIBLE <= abs(x) && abs(x) <= abs(key.answer) * PLAUSIBLE;

    const values = valuesOf(text, key.unit);
    let [value, remark] = [values[0], ""];
    if (values.length > 1) {
      let likely = values.filter((x) => isRight(key, x)).slice(0, 1);
      if (!likely.length) likely = values.filter(plausible);
      if (likely.length !== 1) {
        throw new ParseError(`does ${text} mean ${values.map(spellNumber).join(" or ")}? Type one of those`);
      }
      value = likely[0];
      const other = values.find((x) => x !== value);
      remark = ` ${text} was taken to mean ${spellNumber(value)}, not ${spellNumber(other)}.`;
    }

    let advice = "Not yet.";
    if (near(key, value, key.answer, 3) || roundsTo(key, value, key.answer)) {
      advice = "Close, but not close enough. Keep more digits as you work.";
    } else if (isRight(key, value / 100) || isRight(key, value * 100)) {
      advice = "Not yet: it is out by a factor of 100. Is it a fraction or a percentage?";
    } else if (isRight(key, -value)) {
      advice = "Not yet: check the sign.";
    }
    const matches = (target) =>
      target === key.answer ? isRight(key, value) : near(key, value, target) || roundsTo(key, value, target);
    const found = verdict(key, spellNumber(value), matches, advice);
    return { ...found, message: found.message + remark };
  }

  // The one or two numbers that some text may mean, in the question's unit.
  function valuesOf(text, unit) {
    if ([...text].length > MAX_LENGTH + [...unit].length) {
      throw new ParseError(`it is longer than ${MAX_LENGTH} characters`);
    }
    const [number, powerOfTen] = withoutWords(text, unit);
    const scale = Number(`1e${abs(powerOfTen)}`);
    const values = meanings(number).map((meaning) => {
      const [value] = evaluate(read(meaning, []), new Map());
      return powerOfTen > 0 ? value * scale : value / scale;
    });
    const finite = [...new Set(values.filter(Number.isFinite))];
    if (!finite.length) throw new ParseError("it is too large, or is not a real number");
    return finite;
  }

  function formula(key, text) {
    const tree = read(text, key.symbols);
    const reading = spell(tree);
    const points = key.points.map((p) => new Map(key.symbols.map((s, i) => [s, p[i]])));
    const values = points.map((point) => evaluate(tree, point));
    if (values.every(([x]) => Number.isNaN(x))) {
      throw new ParseError("it is too large, or is not a real number");
    }
    return verdict(key, reading, (targets) => {
      let sharp = 0;
      for (const [i, target] of targets.entries()) {
        if (target === null) continue;
        const [value, error] = values[i];
        const agrees = abs(value - target) <= 4 * (error + EPS * abs(target));
        if (!agrees && !(Number.isNaN(value) && isExtreme(tree, points[i]))) return false;
        sharp += agrees && error <= 1e-9 * (abs(target) || 1) ? 1 : -1;
      }
      return sharp > 0;
    });
  }

  function choice({ answer: right, wrong }, chosen) {
    if (!chosen.length) return outcome("unreadable", "Choose an answer first.");
    if (chosen.some((option) => !right.includes(option) && !wrong.includes(option))) {
      return outcome("unreadable", "That is not one of the options.");
    }
    const mistakes = [...wrong.keys()].filter((i) => chosen.includes(wrong[i]));
    if (mistakes.length) return outcome("wrong", "Not yet.", "", mistakes);
    if (right.some((option) => !chosen.includes(option))) {
      return outcome("wrong", "Right so far, but there is more to choose.");
    }
    return outcome("correct", "Correct.");
  }

  // A saved attempt. A function's is the student's word if it has "passed", and else a typed value.
  function regrade(key, attempt) {
    if (key.kind !== "function") return grade(key, attempt.answer);
    if (key.value && !("passed" in attempt)) return grade(key.value, attempt.answer);
    return attempt.passed === true
      ? outcome("correct", "You have solved this.")
      : outcome("wrong", "Your last attempt did not pass.");
  }

  // The same as seirlib/teaching/exercises/standing.py.
  function standing(key, attempts = []) {
    const right = attempts.findLast((attempt) => regrade(key, attempt).status === "correct");
    if (right) return { state: right === attempts.at(-1) ? "correct" : "earlier", right };
    return { state: attempts.length ? "wrong" : "open" };
  }

  Object.assign(seirlib, { grade, readBack, regrade, standing });
})();
