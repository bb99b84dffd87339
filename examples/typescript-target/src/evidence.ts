import { InvalidArgument } from "./errors.js";

export interface Evidence {
  sourceType: "svn" | "git";
  sourceId: string;
  sha256: string;
}

const CURRENT_FORM = /^memory:\/\/patch_blobs\/(?<type>svn|git)\/(?<repo>\d+):(?<revision>\w+)\/(?<hash>\w+)$/;
const OLD_FORM = /^memory:\/\/patch_blobs\/(?<repo>\d+)\/(?<revision>\w+)\/(?<hash>\w+)$/;
// A SHA may be all digits too, but a full one is longer than any revision number.
const SVN_REVISION = /^r?(\d{1,10})$/;

export function parseEvidenceUri(uri: string): Evidence {
  const { type, repo, revision, hash } = (CURRENT_FORM.exec(uri) ?? OLD_FORM.exec(uri))?.groups ?? {};
  if (revision && hash && /^[0-9a-f]{64}$/i.test(hash)) {
    const sha256 = hash.toLowerCase();
    // The old form names no source type, so the revision's shape decides.
    const number = SVN_REVISION.exec(revision)?.[1];
    if (type !== "git" && number) return { sourceType: "svn", sourceId: `${repo}:r${number}`, sha256 };
    if (type !== "svn" && /^[0-9a-f]+$/i.test(revision)) {
      return { sourceType: "git", sourceId: `${repo}:${revision}`, sha256 };
    }
  }
  throw new InvalidArgument(`${uri} is not an evidence URI`);
}
