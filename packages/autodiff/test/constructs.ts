// Bodies of a function of x, which has three entries. Each is smooth at the points where it is tested.
export const CONSTRUCTS = {
  "arithmetic operators": "return -x[0] + +x[1] * x[2] - x[0] / x[1] + x[2] ** 3 + 2 ** x[0] + (x[1] * x[1]) ** x[0];",
  remainder: "return ((7 * x[0] * x[1]) % 1.1) ** 2 + (9.3 % x[2]) * x[0] + (x[0] % Infinity);",
  "compound assignment": "let a = x[0]; a += x[1]; a *= x[2]; a -= 1; a /= x[1]; a **= 2; a %= 50; return a;",
  "logical assignment":
    "let a = x[0], b = 0, c = null; a &&= x[1] * a; b ||= x[2] * a; c ??= b * b; a ||= 9; return a + c;",
  increments:
    "let a = x[0]; const b = a++, c = --a; const o = { v: x[1] }, l = [x[2]]; o.v++; return b * c * o.v * l[0]-- * --l[0];",
  "a loop that counts a variable up": "let a = x[0], s = 0; while (a < 6) s += Math.log(a++ + 2); return s;",
  "an index with a side effect":
    "const a = [1, 2, 3]; let k = 0; a[k++] *= x[0]; a[k++] += x[1] * a[0]; a[k]++; return a[0] * a[1] * a[2] * k;",
  "operators on bits":
    "const k = (x[0] * 3) | 0; return k * x[1] ** 2 + ~~(x[2] * 5) * x[0] + ((x[1] * 4) >> 1) + (k ^ 5) + ((x[0] * 9) >>> 0);",
  "truth of a number":
    "const z = x[0] - x[0]; return (z ? 5 : x[1] ** 2) + (z || x[2] ** 3) + (x[0] && x[1] * x[2]) + !z * x[0] + Boolean(z);",
  "comparison with text and null":
    "return (x[0] < '5' ? x[0] ** 2 : 0) + (x[1] == null ? 1 : x[1] ** 3) + (x[2] != '7') * x[2] + ('a' < 'b') + (x[0] >= undefined);",
  conversions:
    "return x[0] * '2' + (x[1] + true) * (x[2] + null) + Number(x[0]) ** 2 + [x[1]] * x[2] + Number(3n * 2n - -1n);",
  "text that is read back":
    "const y = JSON.parse(JSON.stringify([...x])); return y[0] * parseFloat(String(x[1])) * Number('' + x[2]);",
  structuredClone: "const y = structuredClone({ x }); return y.x[0] * y.x[1] ** 2;",
  switch:
    "switch (Math.floor(x[0] * 2)) { case 0: return x[1] ** 2; case 1: case 2: x[1] *= x[2]; default: return x[1] ** 3; }",
  "a switch on a variable": "switch (x[0]) { case x[1]: return 0; case x[0]: return x[0] * x[2]; }",
  "labels, do and for-in":
    "let s = 0, i = 0; out: do { for (const k in [1, 2, 3]) { if (s > 4) break out; if (k == 1) continue out; s += x[k] ** 2 + 1; } } while (++i < 9); return s;",
  "try, throw and finally":
    "let s = 0; try { if (x[0] < 9) throw { v: x[0] * x[1] }; } catch ({ v }) { s = v; } finally { s *= x[2]; } return s;",
  "an error with a number in its text":
    "class Bad extends Error {} try { throw new Bad('bad ' + x[0].toFixed(2)); } catch (e) { return e instanceof Bad ? x[0] * x[1] : 0; }",
  recursion: "function p(a, n) { return n === 0 ? 1 : a * p(a, n - 1); } return p(x[0] + x[1], 4);",
  closures: "const counter = (a) => () => (a *= x[1]); const next = counter(x[0]); next(); return next() + next();",
  "hoisting and var": "return g(); function g() { for (var i = 0, s = 1; i < 3; i++) s *= x[i]; return s * i; }",
  "arguments, rest and defaults":
    "function g(a, b = a * a, { c = b * x[2] } = {}, ...r) { return arguments[0] * c + r.length; } return g(x[0]) + g(...x, x[1]);",
  destructuring:
    "let [a, b = 2, ...r] = x; const { 2: c, length, ['k' + 1]: d = a * b } = x; [a, b] = [b * c, a]; ({ a } = { a: a * a }); return a * b * r[0] * d * length;",
  classes:
    "class A { #v; w = x[1] * x[2]; static k = x[0] * 2; constructor(v) { this.#v = v; } get v() { return this.#v ** 2; } set v(u) { this.#v *= u; } #h() { return this.w * A.k; } m() { this.#v++; return this.#h() * this.v; } } class B extends A { constructor(v) { super(v * 2); } m() { return super.m() * super['v']; } } const b = new B(x[0]); b.v = x[1]; b.v *= 0.1; return b.m() / 100;",
  prototypes:
    "function P(v) { this.v = v; } P.prototype.sq = function () { return this.v * this.v; }; return new P(x[0] * x[1]).sq();",
  "valueOf and toPrimitive":
    "const o = { valueOf: () => x[0] * x[1] }, p = { [Symbol.toPrimitive]: () => x[2] }; return o + p * o + (o < p ? o - 1 : -p) + Math.exp(o);",
  generators:
    "function* g(a) { const b = yield a * a; yield* [b * a]; } const it = g(x[0]); const u = it.next().value; return u * it.next(x[1]).value;",
  "optional chains":
    "const o = { v: x[0], m(a) { return this.v * a; }, n: null }; return o?.m(x[1]) * o.m?.(x[2]) + (o.n?.m(1).z ?? x[0] ** 2) + (o.z?.() ?? 0) + o?.['m'](x[0]);",
  "call, apply and bind":
    "function g(a) { return this.v * a; } const o = { v: x[0] }; return g.call(o, x[1]) * g.apply(o, [x[2]]) + g.bind(o, x[0])() + Math.max.apply(null, x) ** 2 + Reflect.apply(Math.exp, null, [x[1]]) + Math.pow.bind(null, x[0] + 2)(x[1]);",
  "Math by another name":
    "const { exp, PI } = Math, M = Math, name = 'sin'; return exp(x[0]) * M[name](x[1] * PI) + x.map(Math.cos)[2];",
  "methods of arrays":
    "const a = Array.from(x, (v, i) => v * (i + 1)).concat([x[0]]).reverse(); a.push(a.shift() * a.pop()); a.splice(1, 0, x[1]); return a.flatMap((v) => [v, v * v]).filter((v) => v > 0.3).reduceRight((s, v) => 0.5 * s * v + 1, 0) + a.at(-1);",
  "predicates that give numbers":
    "const a = [x[0] - x[0], x[1], x[2]]; return a.filter(Boolean)[0] ** 2 + a.find((v) => v) * a.findLast((v) => v) + a.every((v) => v) + a.findIndex((v) => v);",
  searching:
    "const a = [...x], k = a.indexOf(Math.min(...a)); return a[k] ** 2 * (k + 1) + a.includes(x[1] * 1.5 / 1.5 + 9) + x.lastIndexOf(Math.max(...x)) * x[0];",
  sorting:
    "const a = [...x].sort((p, q) => q - p), b = x.slice().sort(), c = [...x].sort(), d = x.toSorted((p, q) => (p * p < q * q ? -1 : 1)); return a[0] * b[0] ** 2 + c[1] ** 3 + d[2] * a[1];",
  "typed arrays":
    "const a = new Float64Array(6); a.set(x, 1); a.fill(x[0] * x[1], 4); a.copyWithin(0, 3, 4); const v = new DataView(a.buffer); v.setFloat64(8, v.getFloat64(8, true) * x[2], true); return a.subarray(0, 5).reduce((s, u) => s * u + u, 1) * Float64Array.of(x[0])[0];",
  "whole numbers in narrow arrays":
    "const k = Int32Array.from(x, (v) => Math.round(v)); k[0] += Math.ceil(x[1]); return k[0] * x[0] ** 2 + new Uint8Array(3).length;",
  "maps and sets":
    "const m = new Map([['a', x[0]]]); m.set('b', m.get('a') * x[1]); let s = 0; m.forEach((v) => (s += v * v)); for (const v of new Set(x)) s *= v; return s + Object.values({ ...Object.fromEntries(m) })[1];",
  "a table that is looked up":
    "const t = [1, 4, 2, 8, 5, 7, 3], u = x[0] * 2 + 2, k = Math.floor(u); return (t[k] + (u - k) * (t[k + 1] - t[k])) * x[1];",
  "tests of numbers":
    "return Number.isFinite(x[0]) && isFinite(x[1]) && !isNaN(x[2]) && !Number.isNaN(x[0]) && !Number.isInteger(x[0]) && Number.isNaN(Math.log(-x[2] * x[2])) && !Object.is(x[0], 1) && typeof x[0] === 'number' ? x[0] * x[1] : 0;",
  "iteration to a fixed point":
    "let r = 1, old; do { old = r; r = 0.5 * (r + (x[0] + 3) / r); } while (Math.abs(r - old) > 1e-14); return r * x[1];",
  "no semicolons":
    "let a = x[0]\nlet b = x[1]\na++\nb *= a\n--b\nif (a) b *= x[2]\nelse b = 0\nconst c = [a, b]\nc[0] *= b\nreturn-c[0]",
  "sequences and parentheses":
    "let a; const g = (v) => ({ v: v * v }), h = async (v) => v; return ((a = x[0], a * a), a) * (0, g)(x[1]).v * (typeof h === 'function');",
  "templates with tags":
    "const tag = (s, ...v) => v[0] * v[1] * s.length; return tag`a$" + "{x[0] * x[0]}b$" + "{x[1]}`;",
  "names that the transform uses":
    "const $ad = x[0], $ad1 = x[1], $adLink = [x[2]]; $adLink[0] *= $ad; return $ad1 * $adLink.at(0);",
  "an argument that is overwritten": "x[0] *= x[1]; x.reverse(); return x[2] ** 2;",
  "infinite constants":
    "return 1 / (1 + Math.exp(x[0] - Infinity)) * x[1] + Math.exp(-Infinity * (x[2] * x[2])) + Math.min(x[0], Infinity) ** 2 + Math.max() ** 0;",
  "a value that is not used": "const lost = Math.sqrt(-x[2] * x[2]) + 1 / (x[0] - x[0]); return x[0] * x[1];",
};
