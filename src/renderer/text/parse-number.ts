const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const COMMA_THOUSANDS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const POINT_THOUSANDS = /^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d*$/;

/**
 * A number as people type it: 2.5, 2,5, 1e-3 or 65 535. NaN for anything else. Only "1,250" could
 * be read in two ways, and the locale decides.
 */
export function parseNumber(typed: string, locale?: string): number {
  let text = typed.normalize('NFKC').replaceAll('−', '-').trim();
  text = text.replace(/(?<=\d)[ '’](?=\d{3}(?!\d))/g, '');
  const hasDecimalComma = (0.5).toLocaleString(locale).includes(',');
  const isAmbiguous = /^[^,.]*,[^,.]*$/.test(text);
  if (COMMA_THOUSANDS.test(text) && !(isAmbiguous && hasDecimalComma)) {
    text = text.replaceAll(',', '');
  } else if (POINT_THOUSANDS.test(text)) text = text.replaceAll('.', '');
  text = text.replace(',', '.');
  return PLAIN.test(text) && Number.isFinite(Number(text)) ? Number(text) : NaN;
}
