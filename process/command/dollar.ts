// `$` and its presets.

import { blamingCaller, inScope, presentScope, type Scope, siteOfCaller } from "../../host/mod.ts";
import { checkArity } from "../../shell/mod.ts";
import { settingsOf } from "./check_options.ts";
import { withTagHints } from "./hints.ts";
import type { CommandOptions, WithSecrets } from "./options.ts";
import { Pipeline } from "./pipeline.ts";
import { overlaid, type Settings } from "./settings.ts";
import { wordsOf } from "./template.ts";
import type { Command, CommandTag } from "./types.ts";

/** Makes `$`, or a preset of it. A command takes the scope where it is made, or else that of its preset. */
export function tagWith(settings: Settings = {}, origin?: Scope): CommandTag {
  const scopeNow = (): Scope | undefined => {
    const present = presentScope();
    return origin ? inScope(origin, () => inScope(present, presentScope)) : present;
  };
  const tag = (template: TemplateStringsArray, ...values: unknown[]): Command => {
    const [command, ...args] = blamingCaller(() => wordsOf(template, values));
    return new Pipeline([{ command, args, settings, scope: scopeNow(), site: siteOfCaller() }]);
  };
  return withTagHints(Object.assign(tag, {
    with(options: WithSecrets<CommandOptions>): CommandTag {
      checkArity("$.with", arguments, 1);
      return tagWith(overlaid(settings, settingsOf("$.with", options)), scopeNow());
    },
  }));
}
