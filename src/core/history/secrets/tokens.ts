// Secrets that are known by their own shape, whatever command they are in.
import { anyCase, anyOf, anythingBut, LITERAL, LONG_WORD, type Rule, START, words } from "./rule.ts"

const ALNUM = "[A-Za-z0-9]"
const BASE64 = "[A-Za-z0-9+/]"
const URL_SAFE = "[A-Za-z0-9_-]"

/** A token that starts with one of the prefixes. */
const token = (prefixes: string, rest: string): Rule => ({
  gates: [LONG_WORD],
  clues: words(prefixes),
  pattern: `${START}${anyOf(...words(prefixes))}${rest}`,
})

const SCHEME = anyCase("(bearer|basic|token|digest|negotiate|ntlm|api-?key|key|bot|oauth|ssws|splunk)")
const IN_PASSWORD = "[^/@[:space:]]"

export const TOKEN_RULES: Readonly<Record<string, Rule>> = {
  "AWS or Alibaba access key": token("A[KSB]IA ACCA LTAI", `([A-Z0-9]{16}|5t${ALNUM}{16})`),
  "Google key, access token or client secret": token("AIza ya29[.] GOCSPX- 1//0", `(c[.])?${URL_SAFE}{26}`),
  "GitHub token": token("gh[pousr]_ github_pat_", "[A-Za-z0-9_]{30}"),
  "Slack token": token("xox[abcdeprs]- xapp-", "[0-9][A-Za-z0-9-]{9}"),
  "payment key": token("[sr]k_live_ [sr]k_test_ [sr]k_prod_ whsec_", `${ALNUM}{16}`),
  // Ordinary names start like these too, but have no long run without a dash or an underscore.
  "token of letters and digits": token(
    `npm_ hf_ gsk_ r8_ sk- sk_ xai- pplx- do[por]_v1_ shpat_ shpss_ shpca_ shppa_ lin_api_ ntn_ secret_ sbp_ pul- glsa_
     rubygems_ nfp_ rnd_ sntry[su]_ sq[apu]_ PMAK- NRAK- xkeysib- lsv2_pt_ napi_ bkua_ CCIPAT_ AKCp
     dp[.]pt[.] dp[.]st[.] AGE-SECRET-KEY-1 ops_eyJ glc_eyJ eyJhIjoi eyJrIjoi`,
    `${ALNUM}{24}`,
  ),
  "token that may hold dashes": token(
    `glpat- gl[rdf]t- glptt- glcbt- gloas- glagent- GR1348941 sk-ant- sk-proj- sk-svcacct- sk-admin- sk-or-v1- hv[sbr][.]
     pypi-Ag dckr_pat_ dckr_oat_ pscale_tkn_ pscale_pw_ tskey-auth- tskey-api- tskey-client- sq0atp- sq0csp- ATATT3 HRKU-
     figd_ nvapi- fo1_ fm2_ sb_secret_ atlasv1[.]`,
    `${URL_SAFE}{20}`,
  ),
  "key of a shared history": token("hyla-key-", "[0-9a-f]{32}"),
  "Databricks, Mailgun or Twilio key": token("dapi key- SK", "[0-9a-f]{32}([^0-9a-f]|$)"),
  "SendGrid key": token("SG[.]", `${URL_SAFE}{16,24}[.]${URL_SAFE}{16}`),
  "Telegram bot token": { gates: [LONG_WORD], clues: [":AA"], pattern: `[0-9]{6}:AA${URL_SAFE}{28}` },
  "JSON web token": {
    gates: [LONG_WORD],
    clues: [".eyJ"],
    pattern: `${URL_SAFE}{15}[.]eyJ${URL_SAFE}+[.]${URL_SAFE}{8}`,
  },
  "Azure key": { clues: [anyCase("key")], pattern: `(Account|SharedAccess)Key=${BASE64}{30}` },
  "private key": {
    clues: [anyCase("key")],
    pattern: `PRIVATE KEY( BLOCK)?-----([[:space:]]|[\\\\]+[nr])*(${BASE64}{20}|Proc-Type)`,
  },
  webhook: {
    gates: ["com/"],
    clues: ["hooks.", "webhook"],
    pattern: anyOf(
      `hooks[.]slack[.]com/(services|workflows|triggers)/[TE][A-Z0-9]+/([A-Z0-9]+/){1,2}${ALNUM}{8}`,
      `discord(app)?[.]com/api/webhooks/[0-9]+/${URL_SAFE}{16}`,
      "office[.]com/webhook(b2)?/[0-9a-f]{8}",
      `hooks[.]zapier[.]com/hooks/catch/[0-9]+/${ALNUM}`,
    ),
  },
  "signed URL": {
    gates: ["="],
    clues: [anyCase("sig="), anyCase("signature=")],
    pattern: `[?&-]${anyCase("sig(nature)?")}=[A-Za-z0-9%+/_~-]{16}`,
  },
  "password or token in a URL": {
    gates: ["@"],
    clues: ["@"],
    pattern: anyOf(
      // Digits before `?` or `#` are a port, and `@sha256:` is the digest of an image.
      `://[^/:@?#[:space:]]*:${anyOf(
        `[0-9]+([^0-9?#/@[:space:]]${IN_PASSWORD}*)?`,
        `([^0-9/@$"'\`(<{*\\\\[:space:]]|'[^$/@[:space:]]|[*{][A-Za-z]*[0-9])${IN_PASSWORD}*`,
      )}@${anythingBut(["sha256:*", "sha512:*"], "")}`,
      // Between single quotes a dollar is only a dollar, unless it is meant for a later shell.
      "'[A-Za-z0-9_+:=-]{1,40}://[^/:@?#'[:space:]]*:[$][A-Z]*[a-z0-9][^/@'[:space:]]*@",
      `://${ALNUM}{32,}:?@`,
      ":[^:$/@[:space:]][^:/@[:space:]]*@tcp[(]",
    ),
  },
  "Authorization header": {
    gates: [anyCase("auth"), LONG_WORD],
    clues: [anyCase("authorization"), anyCase("bearer")],
    pattern: anyOf(
      `${anyCase("authorization")}["']? *[:=] *["']?(${SCHEME} +${LITERAL}|[A-Za-z0-9._~+/=-]{20})`,
      `${anyCase("bearer")} [A-Za-z0-9_-]{20}`,
      `--oauth2-bearer ${LITERAL}`,
    ),
  },
}
