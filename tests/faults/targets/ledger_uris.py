from tests.faults.planting import fault


@fault("ledger.evidence-uri-format", "ledger.build_evidence_uri")
def pastes_the_source_id(call, args):
    return "memory://patch_blobs/{source_type}/{source_id}/{sha256}".format(**args)


@fault("ledger.evidence-uri-parsing", "ledger.parse_evidence_uri")
def drops_the_r(call, args):
    parsed = call(args)
    return parsed | {"sourceId": parsed["sourceId"].replace(":r", ":")}


@fault("ledger.evidence-uri-strict", "ledger.parse_evidence_uri")
def ignores_extra_segments(call, args):
    return call({"uri": "/".join(args["uri"].split("/")[:6])})


@fault("ledger.evidence-uri-strict", "ledger.parse_evidence_uri")
def ignores_an_extension(call, args):
    return call({"uri": args["uri"].removesuffix(".diff")})


@fault("ledger.evidence-uri-legacy", "ledger.parse_evidence_uri")
def takes_every_old_uri_for_svn(call, args):
    return call(args) | ({"sourceType": "svn"} if args["uri"].split("/")[3].isdigit() else {})


@fault("ledger.evidence-uri-resolves", "ledger.resolve_evidence_uri")
def ignores_the_hash(call, args):
    return call(args) | {"blob_id": call({"table": "scm.patch_blobs"}, "ledger.rows")[0]["blob_id"]}


@fault("ledger.evidence-uri-stored", "ledger.rows")
def stores_the_old_form(call, args):
    rows = call(args)
    for meta in (row["meta_json"] for row in rows):
        meta["evidence_uri"] = meta["evidence_uri"].replace("git/1:", "1/")
    return rows


@fault("ledger.source-id", "ledger.insert_row")
def guesses_the_repository(call, args):
    return call(args | {"row": args["row"] | {"source_id": "1:" + args["row"]["source_id"].split(":")[-1]}})


@fault("ledger.scm-path", "ledger.scm_path")
def always_writes_diff(call, args):
    return call(args | {"ext": "diff"})


@fault("ledger.scm-path-svn", "ledger.scm_path")
def doubles_the_r(call, args):
    return call(args).replace("/r100/", f"/r{args['rev_or_sha']}/")


@fault("ledger.scm-path-git", "ledger.scm_path")
def shortens_the_sha(call, args):
    return call(args | {"rev_or_sha": args["rev_or_sha"][:12]})


@fault("ledger.legacy-path-fallback", "ledger.resolve_scm_artifact_path")
def prefers_the_legacy_path(call, args):
    return call(args | {"sha256": "0" * 64})
