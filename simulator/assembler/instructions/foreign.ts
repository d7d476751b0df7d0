/** Recognises standard instructions that no description here has, so that they are not taken for misspellings. */

const FOREIGN: readonly [RegExp, string][] = [
  [
    /^(c\.)?(ld|sd|ldsp|sdsp|lwu|(addi?|sub|s[lr]li?|srai?|mul|divu?|remu?|neg)w|[sz]ext\.w)$|^(lr|sc|amo[a-z]+)\.d\b/,
    'RV64',
  ],
  [/^(c\.)?f[ls][hwdq](sp)?$|^f[rs](csr|sr|rm|flags)i?$/, 'floating point'],
  [/^f(add|sub|mul|div|sqrt|min|max|n?madd|n?msub|sgnj[nx]?|cvt|mv|eq|l[te]|g[te]|class|abs|neg)\./, 'floating point'],
  [/^vseti?vli?$|^v[a-z]+\d*[a-z]*\d*\.[a-z.]+$/, 'the vector extension'],
  [
    /^(sh[123]add|andn|orn|xnor|c[lt]z|cpop|(min|max)u?|ro[lr]|rori|orc\.b|b?rev8|b(clr|ext|inv|set)i?|clmul[hr]?|packh?|(un)?zip)$/,
    'bit manipulation',
  ],
  [/^(cm\.|cbo\.|prefetch\.|czero\.|wrs\.|h[lsf][a-z]+\.|sinval\.|dret$|mnret$)/, 'a further extension'],
  [/^uret$/, "RARS's user-mode traps"],
];

/** What an instruction belongs to, as words for a message. */
export function foreignExtensionOf(mnemonic: string): string | undefined {
  return mnemonic.length < 30 ? FOREIGN.find(([pattern]) => pattern.test(mnemonic))?.[1] : undefined;
}
