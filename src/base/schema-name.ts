/** Whether a schema may give this name to something. Those that start with `__` are introspection's. */
export const isSchemaName = (text: string): boolean => /^(?!__)[A-Za-z_]\w*$/.test(text);
