#include <string>
#include <tuple>
#include <utility>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

TEST(ColumnsTest, ColumnThatCannotHoldIdsIsPassedOver) {
  for (const auto& [text, reason] :
       {std::pair("a\t\tb\n", "column 2 is empty"),
        {"a -> b\n", "column 2 holds arrows"},
        {"2024-01-02,a,b\n", "column 1 holds dates"},
        {"6/13/19 9:00,a,b,5\n", "column 1 holds dates"},
        {"x,y,from,to\na,b,2024-01-02,2024-03-04\n", "read 'x' as"},
        {"x,y,start,end\na,b,1700000000,1700000900\n", "read 'x' as"}}) {
    EXPECT_TRUE(Gives(ReadBytes(text), {{"a", "b"}}, reason)) << text;
  }
}

TEST(ColumnsTest, TimeIsNoId) {
  const IdPairs contacts = {{"311", "312"}, {"311", "313"}, {"312", "313"}};
  for (const char* text : {"30 311 312 X Y\n60 311 313 X X\n120 312 313 Y X\n",
                           "1700000001 311 312\n1700000002 311 313\n1700000002 312 313\n"}) {
    EXPECT_TRUE(Gives(ReadBytes(text), contacts, "column 2 as the source")) << text;
  }
  for (const char* text :
       {"30 1 12\n60 1 15\n90 12 15\n", "1700000001 u7 i9\n", "1700000001 u7 0.5\n"}) {
    const Reading reading = ReadBytes(text);
    EXPECT_TRUE(Refuses(reading, "--columns 1,2")) << text;
    EXPECT_THAT(reading.edges, testing::IsEmpty());
  }
  EXPECT_TRUE(Refuses(ReadBytes("1700000001 u7 i9\n"), "pass --columns 2,3, or"));
}

TEST(ColumnsTest, RelationIsNoId) {
  EXPECT_TRUE(Gives(ReadBytes("ann knows bob\nbob pays cy\ncy knows ann\ndi knows ann\n"),
                    {{"ann", "bob"}, {"bob", "cy"}, {"cy", "ann"}, {"di", "ann"}}, "relations"));
  EXPECT_TRUE(
      Refuses(ReadBytes("a pp b\nc pp d\ne pp f\n"), "pass --columns 1,3, or --columns 1,2"));
  EXPECT_TRUE(Refuses(ReadBytes("a in x\nb in x\nc in y\nd in y\n"), "pass --columns 1,3"));
  EXPECT_TRUE(Refuses(ReadBytes("a eats b\nb fears c\nc hunts a\n"), "pass --columns 1,3"));
  EXPECT_TRUE(Refuses(ReadBytes("/m/01 /film/by /m/02\n/m/03 /tv/on /m/04\n"), "--columns 1,3"));
}

TEST(ColumnsTest, ChoiceThatGivesOnlySelfLoopsIsNotMade) {
  const Reading reading = ReadBytes("from_zone,to_zone,x,y\n1,1,a,b\n2,2,b,c\n3,3,c,a\n");
  EXPECT_TRUE(
      Refuses(reading, "nearly every row a self-loop); pass --columns 3,4 for 'x' and 'y'"));
}

TEST(ColumnsTest, ValuesThatMerelyLookOddKeepTheFirstTwoColumns) {
  for (const char* text :
       {"1700000001 1700000002 5\n1700000003 1700000004 6\n", "0704.0001 0704.0002 5\n",
        "1 2 MED ADM\n3 4 MED MED\n", "a b 1.5 2.5\nc d 2.5 1.5\n", "123-45-6789 987-65-4321 x\n",
        "ann hub 1234\nbob hub 77\ncy hub 905\n", "1 17 3\n1 3 1\n1 2 2\n1 90 3\n",
        "10 20 5\n20 30 1\n30 10 2\n", "hub a x\nhub b y\nhub c z\nhub d w\n",
        "1200000007 44000001 1\n1200000007 900000002 3\n1200000007 17000003 1\n"}) {
    const Reading reading = ReadBytes(text);
    ASSERT_TRUE(reading.summary.ok()) << text << reading;
    EXPECT_THAT(reading.summary->description, testing::EndsWith("columns 1 and 2")) << text;
  }
}

TEST(ColumnsTest, NamesOfIdsAreFoundAmongOthers) {
  for (const char* text :
       {"step,kind,nameOrig,newbalanceOrig,nameDest,newbalanceDest\n1,PAY,a,1.5,b,2.5\n",
        "When\tActor\tRecipient\tBehavior\n05/03/2024 09:00\ta\tb\tPlay\n",
        "user_id,item_id,rating,Remarks\na,b,4,fine\n",
        "review_id,user_id,business_id,stars\nr,a,b,4\n", "x,y,action\na,b,insert\n",
        "Memo,Account,Account.1,Sum\nrent,a,b,5\n"}) {
    EXPECT_TRUE(Gives(ReadBytes(text), {{"a", "b"}})) << text;
  }
}

TEST(ColumnsTest, StrayIdsAmongUnknownNamesAreNotTakenForTheEnds) {
  for (const char* text :
       {"Id,Label,timeset,group\na,a,,x\nb,b,,y\n", "Id,born,died,other_id\na,1,2,3\n",
        "prey,hunter,ref_num,link_id\na,b,1,2\n"}) {
    EXPECT_TRUE(Refuses(ReadBytes(text), "cannot tell which columns")) << text;
  }
}

TEST(ColumnsTest, TwoPlausiblePairsAreAStopThatGivesTheOptionForEach) {
  for (const std::string header :
       {"From Bank,Account,To Bank,Account", "from_bank,from_account,to_bank,to_account"}) {
    const std::string text = header + "\n11,A1,12,B1\n12,B1,13,C1\n";
    EXPECT_TRUE(Refuses(ReadBytes(text), "pass --columns 2,4 for")) << header;
    EXPECT_TRUE(Refuses(ReadBytes(text), ", or --columns 1,3 for")) << header;
    EXPECT_TRUE(Gives(ReadBytes(text, WithColumns("2", "4")), {{"A1", "B1"}, {"B1", "C1"}}));
  }
}

TEST(SidesTest, TwoKindsWithAnIdInCommonNeedAChoice) {
  for (const char* text : {"userId,movieId,rating\n1,2,5\n2,3,4\n", "ox_id,cart_id\n1,2\n2,3\n",
                           "{\"user\": 1, \"item\": 2}\n{\"user\": 2, \"item\": 3}\n"}) {
    const Reading reading = ReadBytes(text);
    EXPECT_TRUE(Refuses(reading, "to keep them apart, or --same-ids")) << text;
    EXPECT_THAT(reading.edges, testing::IsEmpty());
    EXPECT_TRUE(Refuses(ReadBytes(text, WithColumns("1", "2")), "the id '2' is in both"));
    EXPECT_TRUE(Gives(ReadBytes(text, {.same_ids = true}), {{"1", "2"}, {"2", "3"}}));
    EXPECT_TRUE(Gives(ReadBytes(text, {.prefixes = {{"u", "m"}}}), {{"u1", "m2"}, {"u2", "m3"}}));
  }
}

TEST(SidesTest, RolesOfOneKindShareTheirIds) {
  for (const std::string header : {"user_id,friend_id", "user1,user2", "lender_id,borrower_id",
                                   "paper_id,cited_paper_id", "employee_id,manager_id"}) {
    EXPECT_TRUE(Gives(ReadBytes(header + "\n1,2\n2,3\n"), {{"1", "2"}, {"2", "3"}})) << header;
  }
}

TEST(SidesTest, LateIdInCommonStopsAFileBeforeAnythingIsSent) {
  const std::string apart = "user_id,item_id\n" + Repeated("1,900\n", 500);
  EXPECT_EQ(ReadBytes(apart).edges.size(), 500);
  const Reading file = ReadBytes(apart + "900,7\n");
  EXPECT_TRUE(Refuses(file,
                      "edges:502: the id '900' is in both 'user_id' and 'item_id'; pass "
                      "--prefixes user:,item:"));
  EXPECT_THAT(file.edges, testing::IsEmpty());
  const Reading pipe = ReadPiped(apart + "900,7\n");
  EXPECT_TRUE(Refuses(pipe, ":502: the id '900'"));
  EXPECT_EQ(pipe.edges.size(), 500);
}

TEST(SidesTest, FileWithNoHeaderThatLooksTwoSidedGivesANotice) {
  const char* ratings = "1 2 5\n2 1 3\n3 1 4\n";
  EXPECT_THAT(ReadBytes(ratings).notices, testing::HasSubstr("--prefixes"));
  EXPECT_EQ(ReadBytes(ratings, {.same_ids = true}).notices, "");
  EXPECT_EQ(ReadBytes("1 2 1\n2 3 1\n3 1 2\n").notices, "");
  std::string lopsided;
  for (int i = 0; i < 200; ++i) {
    lopsided += std::to_string(i * 7 % 50) + ' ' + std::to_string(i * 131 % 900) + '\n';
  }
  EXPECT_THAT(ReadBytes(lopsided).notices, testing::HasSubstr("--prefixes"));
}

}  // namespace
}  // namespace twohop
