#include <Teuchos_XMLParameterListHelpers.hpp>

#include "driver/Inputs.hpp"
#include "io/ParameterFile.hpp"
#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

const std::string smallXml = R"(<?xml version="1.0" encoding="UTF-8"?>
<!-- a comment -->
<ParameterList name="any">
  <Parameter name="max levels" type="int" value="3"/>
  <Parameter name="strength: threshold" type="double" value="0.25"/>
  <ParameterList name="inner">
    <Parameter name="flag" type="bool" value="true"/>
  </ParameterList>
</ParameterList>
)";

ParameterList parsed(const std::string& bytes) {
  return readParameterFile(memorySource("p.xml", bytes));
}

TEST(SerialParameterFile, EveryWayOfSavingItReadsAlike) {
  ParameterList expected = ParameterList().set("max levels", 3).set("strength: threshold", 0.25);
  expected.sublist("inner").set("flag", true);
  std::ostringstream byTeuchos;
  Teuchos::writeParameterListToXmlOStream(expected, byTeuchos);
  for (const std::string& bytes :
       {smallXml, "\xef\xbb\xbf" + smallXml, asUtf16(smallXml, false), asUtf16(smallXml, true),
        replaced(smallXml, "\n", "\r\n"),
        replaced(smallXml, "a comment",
                 "Gr\xf6\xdf"
                 "e"),
        replaced(smallXml, "\"", "'"), replaced(smallXml, "a comment", "----- --set -----"),
        replaced(smallXml, " a comment ", "-----"), "<!-- first -->\n" + smallXml,
        replaced(smallXml, "UTF-8", "UTF-16"), byTeuchos.str()}) {
    EXPECT_TRUE(Teuchos::haveSameValues(parsed(bytes), expected)) << bytes;
  }
}

TEST(SerialParameterFile, AFaultNamesTheFileAndTheLine) {
  for (const auto& [from, to, line, cause] : std::vector<std::array<std::string, 4>>{
           {"value=\"3\"/>", "value=3/>", "line 4", "malformed XML"},
           {"  </ParameterList>", "  </Parameters>", "line 8", "malformed XML"},
           {"-->", "", "line 2", "unclosed"},
           {"\"3\"", "\"3.5\"", "line 4", "\"3.5\""},
           {"0.25", "0,25", "line 5", "decimal point"},
           {"true", "maybe", "line 7", "\"maybe\""},
           {"flag\" type=\"bool", "a&#10;b\" type=\"int", "line 7", "\"a?b\""},
           {"type=\"bool\"", "", "line 7", "\"type\""},
           {"strength: threshold", "max levels", "line 5", "twice"},
           {"<Parameter name=\"flag\"", "<parameter name=\"flag\"", "line 7", "<parameter>"},
           {smallXml, "", "line 1", ""}}) {
    const std::string text = replaced(smallXml, from, to);
    expectError([&] { parsed(text); }, {line, cause, "p.xml"});
  }
}

TEST(SerialParameterFile, EntitiesThatExpandWithoutEndAreRefused) {
  std::string text = "<!DOCTYPE ParameterList [<!ENTITY e0 'xxxxxxxxxx'>";
  for (int k = 1; k < 40; ++k) {
    text += concat("<!ENTITY e", k, " '&e", k - 1, ";&e", k - 1, ";'>");
  }
  expectError([&] { parsed(text + "]><ParameterList name='&e39;'/>"); }, {"malformed XML", "amplification"});
}

TEST(SerialParameterFile, ThePrintedListReadsBackWithEitherReader) {
  for (const char* preset : {"preset=default", "preset=paper"}) {
    const ParameterList complete = completeParameters(with({preset}));
    const std::string xml = documentedXml(complete);
    EXPECT_EQ(documentedXml(completeParameters(parsed(xml))), xml);
    EXPECT_EQ(documentedXml(completeParameters(*Teuchos::getParametersFromXmlString(xml))), xml);
  }
}

}  // namespace
}  // namespace Loxos::Testing
