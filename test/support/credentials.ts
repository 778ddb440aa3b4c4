/** Every secret holds it. It is too long to turn up by chance in an id or in a binary file. */
export const SECRET = "Zq7Xv9Kw3J"

// Made from pieces, so that no scanner takes them for real.
const filler = (length, alphabet = SECRET) => alphabet.repeat(length).slice(0, length)
const token = (...pieces) => pieces.join("")

/** Commands that must reach no file. */
export const WITH_SECRETS = [
  `echo ${token("AK", "IA", filler(16, SECRET.toUpperCase()))}`,
  `echo ${token("AI", "za", filler(35))}`,
  `echo ${token("ya", "29.", filler(40))}`,
  `echo ${token("Account", "Key=", filler(60))}`,
  `echo ${token("gh", "p_", filler(36))}`,
  `echo ${token("github", "_pat_", filler(60))}`,
  `echo ${token("gl", "pat-", filler(20))}`,
  `echo ${token("hyla-", "key-", filler(68, "0a1b"))} ${SECRET}`,
  `echo ${token("np", "m_", filler(36))}`,
  `echo ${token("xo", "xb-", "1234567-", filler(24))}`,
  `echo ${token("https://hooks.", "slack.com/services/", "T0Z/B0Z/", filler(24))}`,
  `echo ${token("sk", "_live_", filler(24))}`,
  `echo '${token("-----BEGIN PRIV", "ATE KEY-----\n", filler(40))}'`,
  `echo ${token("postgres://frog", ":", SECRET, "@db/pond")}`,
  `echo -H '${token("Author", "ization: Bearer ", SECRET)}'`,
  `echo -H "${token("author", "ization: ", filler(24))}"`,
  `export ${token("API_TO", "KEN=", SECRET)}`,
  `env ${token("PGPASS", "WORD=", `"${SECRET}"`)} true`,
  `env ${token("APP_SEC", "RET=", `'$${SECRET}'`)} true`,
  `env ${token("AWS_SECRET_ACC", "ESS_KEY=", "/", SECRET)} true`,
  ...["DB_PASSWD", "GPG_PASSPHRASE", "--api-key", "SECRET_KEY", "privateKey"].map((name) => `echo ${name}=${SECRET}`),
  `echo ${token("--pass", "word=", SECRET)}`,
  `echo; set -x ${token("API_TO", "KEN ", SECRET)}`,
  `echo one\necho ${token("db_pass", "word=", "é", SECRET)}`,
  `echo ${token("dotnet nuget push a.nupkg -", "k ", SECRET)}`,
  `echo ${token("plink -", "pw ", SECRET, " box")}`,
  `echo ${token("snmpwalk -v2c -", "c ", SECRET, " box")}`,
  `echo '${token("<pass", "word>", SECRET, "</password>")}'`,
  `echo ${token("TOKEN_", "GITHUB=", SECRET)}`,
  `echo ${token("MNEM", "ONIC=", `"apple pear plum ${SECRET}"`)}`,
  `echo -n ${token("frog", ":", SECRET)} | base64`,
  `cmd-history remove --matching ${SECRET}`,
]

/** Commands that only speak of such things. */
export const WITHOUT_SECRETS = [
  "echo rotate the API_TOKEN and the password",
  "echo grep PASSWORD= .env",
  "echo grep 'PASSWORD=' .env",
  'echo grep -r "API_TOKEN=" .',
  "echo sed 's/PASSWORD=.*//'",
  'echo GH_TOKEN="$(echo x)" OTHER_SECRET=$HOME',
  'echo -H "Authorization: Bearer $HOME"',
  "echo 'authorization: mend the check'",
  'echo "https://frog:$HOME@example.org" ssh://git@example.org:22/x http://localhost:8080/@me',
  "echo --max-tokens=5 --password-stdin TOKEN_FILE=/x",
  "echo ghp_short npm_config_cache ASIAN sk_test_ xoxb-",
  "echo kubectl get secret token",
]
