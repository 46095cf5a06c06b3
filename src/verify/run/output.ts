import { countOf } from "../../text/index.js";

const newline = 0x0a;

/** Keeps the first quarter and the last three quarters of `limit` bytes, however much is written. */
export function createOutputBuffer(limit: number) {
  const head: Buffer[] = [];
  let headRoom = Math.floor(limit / 4);
  const ringSize = limit - headRoom;
  let ring: Buffer | undefined;
  let written = 0;

  return {
    write(chunk: Buffer) {
      const forHead = chunk.subarray(0, headRoom);
      if (forHead.length > 0) head.push(forHead);
      headRoom -= forHead.length;
      for (let from = forHead.length; from < chunk.length; ) {
        ring ??= Buffer.allocUnsafe(ringSize);
        const copied = chunk.copy(ring, written % ringSize, from);
        from += copied;
        written += copied;
      }
    },

    read(): { text: string; cut: boolean } {
      if (!ring || written <= ringSize) {
        return { text: Buffer.concat(ring ? [...head, ring.subarray(0, written)] : head).toString(), cut: false };
      }
      // Cut at line ends, or half of a secret would get past the mask.
      const start = Buffer.concat(head);
      const end = Buffer.concat([ring.subarray(written % ringSize), ring.subarray(0, written % ringSize)]);
      const first = start.subarray(0, start.lastIndexOf(newline) + 1 || start.length);
      const last = end.subarray(end.subarray(0, -1).indexOf(newline) + 1);
      const lost = start.length + written - first.length - last.length;
      return { text: `${first}[${countOf(lost, "byte")} of output cut]\n${last}`, cut: true };
    },
  };
}
