import { InvalidArgument } from "./errors.js";

export interface Evidence {
  sourceType: "svn" | "git";
  sourceId: string;
  sha256: string;
}

const CURRENT_FORM = /^memory:\/\/patch_blobs\/(?<type>svn|git)\/(?<repo>\d+):(?<revision>\w+)\/(?<sha256>\w+)$/;
const OLD_FORM = /^memory:\/\/patch_blobs\/(?<repo>\d+)\/(?<revision>\w+)\/(?<sha256>\w+)$/;
const SVN_REVISION = /^r?(\d+)$/;

export function parseEvidenceUri(uri: string): Evidence {
  const { type, repo, revision, sha256 } = (CURRENT_FORM.exec(uri) ?? OLD_FORM.exec(uri))?.groups ?? {};
  if (revision && sha256 && /^[0-9a-f]{64}$/i.test(sha256)) {
    // The old form names no source type, so the revision's shape decides.
    const number = SVN_REVISION.exec(revision)?.[1];
    if (type !== "git" && number) return { sourceType: "svn", sourceId: `${repo}:r${number}`, sha256 };
    if (type !== "svn" && /^[0-9a-f]+$/i.test(revision)) {
      return { sourceType: "git", sourceId: `${repo}:${revision}`, sha256 };
    }
  }
  throw new InvalidArgument(`${uri} is not an evidence URI`);
}
