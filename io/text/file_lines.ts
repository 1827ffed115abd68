import type { Place } from "../../disk/mod.ts";
import { mayMatch } from "../../pattern/literals.ts";
import { Cursor, END, later, type Move, sliceIsOver, turn, WAIT } from "../../shell/mod.ts";
import { FileReader } from "../read/file_reader.ts";
import { smallText } from "../read/small_file.ts";
import { borrowFrom } from "../shortcuts.ts";
import { Demand } from "./demand.ts";
import { LineReader } from "./line_reader.ts";
import type { ReadSettings } from "./options.ts";
import { Splitter } from "./splitter.ts";

/** The lines of a file. Setting up a reader costs more than reading a small file, so that is done only at need. */
export function linesOfFile(place: Place, settings: ReadSettings): Cursor<string> {
  const demand = new Demand();
  let bytes: Cursor<Uint8Array> | undefined;
  let reader: LineReader | undefined;
  let small: Splitter | undefined;

  function start(): Move<string> {
    const text = smallText(place, settings);
    if (text === undefined) {
      const file = new FileReader(place);
      borrowFrom(bytes = file.bytes);
      reader = new LineReader(settings, file.origin);
    } else if (mayMatch(demand.literals, text)) small = Splitter.over(text);
    else return end();
    return next();
  }

  function next(): Move<string> {
    if (reader) {
      const line = reader.next(bytes!, demand);
      return typeof line !== "string" && line === WAIT ? later(bytes!.wait()) : line;
    }
    if (!small) return start();
    if (demand.literals) small.skipTo(demand.literals);
    return small.next() ?? end();
  }

  return new Cursor<string>({
    pure: true,
    next,
    offer: demand.offer(settings),
    release: (reason) => bytes?.close(reason),
  });
}

function end(): Move<string> {
  return sliceIsOver() ? later<string, void>(turn(), () => END) : END;
}
