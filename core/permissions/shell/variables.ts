/** Lower-case names that mean something to zsh or to other programs. */
const SPECIAL = /path$|_proxy$|^(prompt|psvar|argv|commands|functions|aliases|options|histchars|watch)$/;
const DISPLAY_SETTING =
  /^((LANG|LC_[A-Z]+|TZ|NO_COLOR|FORCE_COLOR|COLUMNS|CI)=[\w.-]*|(GIT_)?PAGER=cat|IFS=)$/;
const PUBLIC = /^(HOME|PWD|OLDPWD|USER|SHELL|PATH|LANG|TMPDIR|VIRTUAL_ENV|NODE_ENV|[?#$!])$/;

/** Whether a script can set it without changing what a program does. */
export function isOwnVariable(name: string): boolean {
  return /^[a-z][a-z\d]*$/.test(name) && !SPECIAL.test(name);
}

export function isHarmlessAssignment(assignment: string): boolean {
  return DISPLAY_SETTING.test(assignment) || isOwnVariable(assignment.split("=", 1)[0] ?? "");
}

/** Any other variable may hold a key, which `echo` would hand to the model. */
export function isPublicVariable(name: string): boolean {
  return PUBLIC.test(name) || isOwnVariable(name);
}
