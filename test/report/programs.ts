/** Programs that strain a page. */
export const MARKUP = `</script><script>window.broken = 1</script><!-- <img src=x onerror="window.broken = 1"> &lt;`;
export const WITH_MARKUP = `// ${MARKUP}\nvoid f(int x) {\n  while (x != 0) x--;\n}\n`;
/** A directory and a file in it, whose path holds `</script>`. */
export const MARKUP_PATH = ['a"<', "script><b>&amp;.c"];

export const LONG = `void f(int x, int y) {\n${"  y++;\n".repeat(1000)}  while (x > 0) x--;\n}\n`;
