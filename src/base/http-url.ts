/** Whether the text is an http:// or https:// URL with no user or password in it. */
export function isHttpUrl(value: string): boolean {
  if (!/^\s*https?:\/\//i.test(value) || !URL.canParse(value)) return false;
  const { username, password } = new URL(value);
  return username === "" && password === "";
}
